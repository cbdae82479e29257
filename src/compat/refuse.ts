import { UsageError, UserError } from '../model/errors.js';
import type { RunnerName } from '../model/compat.js';

function refusal(runner: RunnerName, what: string, advice: string): string {
  return `--compat ${runner} does not support ${what}. ${advice}`;
}

/** Ends the run with status 2, for a setting that could change a verdict. */
export function refuseSetting(runner: RunnerName, setting: string, advice: string): never {
  throw new UsageError(refusal(runner, `the setting '${setting}'`, advice));
}

/** Fails the test or file that calls a function which is not supported. */
export function refuseCall(runner: RunnerName, name: string, advice: string): never {
  throw new UserError(refusal(runner, name, advice));
}
