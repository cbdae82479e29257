import path from 'node:path';
import { record } from '../assert/record.js';
import { failureFromError } from '../assert/failure.js';
import type { CallSite } from '../assert/site.js';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { importFor, startLoader } from '../load/loader.js';
import { notFound } from '../load/resolve/not-found.js';
import { resolve } from '../load/resolve/resolve.js';
import { settingsFor } from '../load/tsconfig/tsconfig.js';
import { projectRoot } from '../load/root.js';
import { Misuse, problemOfError } from '../meta/check.js';
import { watchGlobals } from '../meta/globals.js';
import { Promise, setImmediate } from '../model/originals.js';
import type { Failure } from '../model/result.js';
import { standardOutput } from '../report/output.js';
import type { Command, Finished } from './program.js';
import { supervise, throughLoader } from './supervise.js';

const ANSWER_MARK = '\ntestsfor-leaks ';
const { stringify } = JSON;
const exit = process.exit.bind(process);

interface Answer {
  changes?: string[];
  failure?: Failure;
}

/** The child's side: imports the file, prints what that changed, and exits whatever the module has left open. */
export async function reportLeaks(file: string): Promise<void> {
  startLoader();
  // The loader adds this for such a project, so it is not the module's doing.
  if (settingsFor(path.dirname(file)).compile.decoratorMetadata) require('reflect-metadata');
  const changes = watchGlobals();
  let answer: Answer;
  try {
    await importFor(file, path.join(projectRoot(), 'package.json'));
    await new Promise((done) => setImmediate(done));
    answer = { changes: changes() };
  } catch (error) {
    answer = { failure: failureFromError(error) };
  }
  const output = standardOutput();
  output.write(`${ANSWER_MARK}${stringify(answer)}\n`);
  output.flush();
  exit(0);
}

function fileOf(specifier: unknown, caller = path.join(projectRoot(), 'package.json')): string {
  if (typeof specifier !== 'string' && !(specifier instanceof URL)) {
    throw new Misuse(`needs a module's specifier, not ${briefly(specifier)}`);
  }
  const name = String(specifier);
  const file = resolve(name, caller, 'import') ?? resolve(path.resolve(projectRoot(), name), caller, 'import');
  if (file === undefined) throw notFound(name, { file: caller }, 'import');
  return file;
}

function problemIn({ stdout, stderr, status, fate }: Finished, specifier: string): Problem | undefined {
  const text = stdout.split(ANSWER_MARK)[1]?.split('\n', 1)[0];
  if (text === undefined) {
    const message = `the process that imported ${specifier} ${fate ?? `exited with status ${status}`} before the import ended`;
    return { message, notes: stderr ? [stderr.trimEnd()] : [] };
  }
  const { changes = [], failure }: Answer = JSON.parse(text);
  if (failure) return { message: `importing ${specifier} failed`, causes: [failure] };
  if (changes.length === 0) return undefined;
  return { message: [`importing ${specifier} changes what all modules share`, ...changes].join('\n') };
}

export async function assertNoLeaks(site: CallSite, specifier: unknown, description: string): Promise<boolean> {
  let command: Command;
  try {
    const file = fileOf(specifier, site.frames()[0]?.file);
    command = { ...throughLoader('watch-import', file, []), cwd: projectRoot(), env: process.env, timeout: 0 };
  } catch (error) {
    return record(problemOfError(error, "namespacesClean('../src/index.js')"), description, site);
  }
  return supervise(command, (finished) => record(problemIn(finished, String(specifier)), description, site));
}
