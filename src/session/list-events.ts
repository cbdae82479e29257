import path from 'node:path';
import type { Context } from '../load/context.js';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import type { NdjsonEvent } from '../model/ndjson.js';
import type { Plan, PlannedSuite, PlannedTest } from '../model/plan.js';
import type { Place } from '../model/result.js';
import type { Settings } from '../options/settings.js';
import { fileOutput, standardOutput } from '../report/output.js';
import { asNdjson, ndjsonLine } from '../report/reporters/ndjson.js';
import { Session, type CommandResult } from './session.js';

function writtenAt(node: PlannedSuite | PlannedTest, context: Context): Place | undefined {
  if (node.info.line !== undefined) return undefined;
  const place = ('test' in node ? node.test : node.suite).locate();
  return place && { ...place, file: context.relative(place.file) };
}

function* listEvents(node: PlannedSuite | PlannedTest, context: Context, parent?: string): Generator<NdjsonEvent> {
  const position = { parent, writtenAt: writtenAt(node, context) };
  if ('test' in node) return yield { type: 'list:test', test: { ...node.info, ...position, case: node.test.variant } };
  yield { type: 'list:suite', suite: { ...node.info, ...position, entries: node.faults } };
  for (const child of node.children) yield* listEvents(child, context, node.info.id);
}

/** `testsfor list --reporter ndjson[=file]`. The exit status is that of a plain listing. */
export async function listAsNdjson(settings: Settings, file: string): Promise<CommandResult> {
  const output = file && file !== '-' ? fileOutput(path.resolve(settings.cwd, file)) : standardOutput();
  let hasFaults = false;
  const execute = async ({ suites }: Plan): Promise<void> => {
    for (const event of suites.flatMap((suite) => [...listEvents(suite, settings.context)])) {
      hasFaults ||= event.type === 'list:suite' && event.suite.entries.length > 0;
      output.write(ndjsonLine(event));
    }
  };
  const write: Emit = (event) => {
    if (event.type !== 'run:end') return output.write(ndjsonLine(asNdjson(event)));
    output.write(ndjsonLine({ ...event, summary: { ...event.summary, passed: event.summary.passed && !hasFaults } }));
    output.flush();
  };
  try {
    const session = new Session(settings, { wantsPassing: false, ownsStdout: true }, [write]);
    const result = await session.run({ setsUp: false, describe: () => ({ tests: 0 }), execute });
    if (output.error) throw new UsageError(`Cannot write the list (${output.error.message}).`);
    return { ...result, status: result.status || Number(hasFaults) };
  } finally {
    output.close();
  }
}
