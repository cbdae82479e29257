import { record } from '../assert/record.js';
import { failureFromError } from '../assert/failure.js';
import type { CallSite } from '../assert/site.js';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { currentContext, type Context } from '../load/context.js';
import { Misuse, problemOfError } from '../meta/check.js';
import { watchGlobals } from '../meta/globals.js';
import { Promise, setImmediate } from '../model/originals.js';
import type { Failure } from '../model/result.js';
import { standardOutput } from '../report/output.js';
import type { ProgramSpec, ProgramResult } from './program.js';
import { runInTest, throughLoader } from './run-in-test.js';

const REPORT_MARK = '\ntestsfor-leaks ';
const { stringify } = JSON;
const exit = process.exit.bind(process);

interface LeakReport {
  changes?: string[];
  failure?: Failure;
}

/** The child's side: imports the file, prints what that changed, and exits even if handles are open. */
export async function reportLeaks({ loader }: Context, file: string): Promise<void> {
  loader.start();
  // The loader imports this for such a project, so it must not count as the module's leak.
  if (loader.resolver.tsconfigFor(file).compile.decoratorMetadata) require('reflect-metadata');
  // The module may import testsfor, whose own globals are not its leak.
  require('../define/made-classes.js');
  const changes = watchGlobals();
  let leaks: LeakReport;
  try {
    await loader.importFromRoot(file);
    await new Promise((done) => setImmediate(done));
    leaks = { changes: changes() };
  } catch (error) {
    leaks = { failure: failureFromError(error) };
  }
  const output = standardOutput();
  output.write(`${REPORT_MARK}${stringify(leaks)}\n`);
  output.flush();
  exit(0);
}

function fileOf(context: Context, specifier: unknown, caller = context.absolute('package.json')): string {
  if (typeof specifier !== 'string' && !(specifier instanceof URL)) {
    throw new Misuse(`needs a module's specifier, not ${briefly(specifier)}`);
  }
  const name = String(specifier);
  const { resolver } = context.loader;
  const file = resolver.resolve(name, caller, 'import') ?? resolver.resolve(context.absolute(name), caller, 'import');
  if (file === undefined) throw resolver.notFound(name, { file: caller }, 'import');
  return file;
}

function problemIn({ stdout, stderr, status, abortReason }: ProgramResult, specifier: string): Problem | undefined {
  const text = stdout.split(REPORT_MARK)[1]?.split('\n', 1)[0];
  if (text === undefined) {
    const message = `the process that imported ${specifier} ${abortReason ?? `exited with status ${status}`} before the import ended`;
    return { message, notes: stderr ? [stderr.trimEnd()] : [] };
  }
  const { changes = [], failure }: LeakReport = JSON.parse(text);
  if (failure) return { message: `importing ${specifier} failed`, causes: [failure] };
  if (changes.length === 0) return undefined;
  return { message: [`importing ${specifier} changes what all modules share`, ...changes].join('\n') };
}

export async function assertNoLeaks(site: CallSite, specifier: unknown, description: string): Promise<boolean> {
  const context = currentContext();
  let command: ProgramSpec;
  try {
    const file = fileOf(context, specifier, site.frames()[0]?.file);
    command = { ...throughLoader('watch-import', file, []), cwd: context.root, env: process.env, timeout: 0 };
  } catch (error) {
    return record(problemOfError(error, "namespacesClean('../src/index.js')"), description, site);
  }
  return runInTest(command, (finished) => record(problemIn(finished, String(specifier)), description, site));
}
