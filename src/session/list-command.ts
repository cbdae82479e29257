import type { Project } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { plannedTests, type Plan, type PlannedSuite, type PlannedTest } from '../model/plan.js';
import { splitSpec } from '../report/choose.js';
import type { Run } from '../run/run.js';
import { shardingFor } from './executors.js';
import { Session, type CommandResult } from './session.js';
import type { Settings } from '../options/settings.js';
import { asText } from './stream.js';
import { print, printError } from './terminal.js';

function describeTest(paths: Project, { info, test }: PlannedTest): object {
  const place = info.line === undefined ? test.locate() : undefined;
  const { fullName, suite, name, tags } = info;
  const line = place ? place.line : info.line;
  return { fullName, class: suite, name, file: place ? paths.relative(place.file) : info.file, line, tags };
}

function reportFaults({ info, faults, children }: PlannedSuite, run: Run): void {
  for (const entry of faults) run.emit({ type: 'late', owner: info, entry });
  for (const child of children) if ('children' in child) reportFaults(child, run);
}

const onOneLine = (name: string): string => name.replace(/[\r\n]/g, (end) => (end === '\r' ? '\\r' : '\\n'));

/** `testsfor list`: it loads the test files, and runs no hook. A test that could not run fails it. */
export async function listCommand(whole: Settings, asJson: boolean): Promise<CommandResult> {
  const settings = shardingFor(whole)?.settings ?? whole;
  // Only the flag counts: a configuration's reporters are meant for runs.
  const reporters = settings.flags['reporter'] ? settings.options.reporter!.map(splitSpec) : [];
  const ndjson = reporters.find(({ name }) => name === 'ndjson');
  if (ndjson && asJson) throw new UsageError('Give either --json or --reporter ndjson.');
  if (ndjson) return (await import('./list-events.js')).listAsNdjson(settings, ndjson.file);
  const execute = async ({ suites }: Plan, run: Run): Promise<void> => {
    const tests = suites.flatMap(plannedTests);
    print(
      asJson
        ? `${JSON.stringify(
            tests.map((test) => describeTest(settings.context, test)),
            null,
            2,
          )}\n`
        : tests.map(({ info }) => `${onOneLine(info.fullName)}\n`).join(''),
    );
    for (const suite of suites) reportFaults(suite, run);
  };
  const session = new Session(settings, { wantsPassing: false, ownsStdout: true }, [
    (event) => printError(asText(event)),
  ]);
  return session.run({ setsUp: false, describe: () => ({ tests: 0 }), execute });
}
