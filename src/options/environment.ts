// The options that environment variables give.
import { isOn } from '../model/environment.js';
import { UsageError } from '../model/errors.js';
import type { Options } from './options.js';
import { count } from './schemas.js';

export function fromEnvironment(): Options {
  const bail = isOn('BAIL_ON_FAIL') || isOn('TESTBRIDGE_TEST_RUNNER_FAIL_FAST');
  return { ...(bail && { bail }), ...(isOn('DIE_ON_FAIL') && { dieOnFail: true }) };
}

/** The targets in `bazel test --test_filter`. They replace those of the command line, which a BUILD file fixes. */
export function bazelFilter({ TESTBRIDGE_TEST_ONLY: filter = '' }: NodeJS.ProcessEnv): Options {
  const targets = filter.split(/,(?! )/).filter((target) => target.trim() !== '');
  const classes = targets.map((target) => (/^test_[\w*]+$/.test(target) ? `*.${target}` : target));
  return classes.length > 0 ? { classes } : {};
}

export function seedFromEnvironment({ TESTSFOR_SEED: text }: NodeJS.ProcessEnv): number | undefined {
  const seed = text ? count(0).parse(text.trim()) : undefined;
  if (text && seed === undefined) throw new UsageError(`TESTSFOR_SEED must be a whole number, not '${text}'.`);
  return seed;
}
