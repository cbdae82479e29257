import path from 'node:path';
import v8 from 'node:v8';
import { UserError } from '../../model/errors.js';
import { withVitestVariables } from './environment.js';
import { modulesFor, type ProjectRun } from './project-run.js';
import type { VitestProject } from './types.js';

/** It carries the values of `provide` to workers, which get the variables that a global set-up has set. */
const PROVIDED = 'TESTSFOR_VITEST_PROVIDED';

type Provided = Record<string, Record<string, unknown>>;

function readProvided(): Provided {
  const text = process.env[PROVIDED];
  return text ? (v8.deserialize(Buffer.from(text, 'base64')) as Provided) : {};
}

function provide(project: string, key: string, value: unknown): void {
  const provided = readProvided();
  provided[project] = { ...provided[project], [key]: value };
  process.env[PROVIDED] = v8.serialize(provided).toString('base64');
}

/** What `inject` can return in a project. */
export function providedTo(project: VitestProject, top: VitestProject): Record<string, unknown> {
  const provided = readProvided();
  return { ...top.test.provide, ...provided[top.name], ...project.test.provide, ...provided[project.name] };
}

/** Runs the `globalSetup` files of a project. Their teardowns are added to `teardowns` as they become due. */
export async function runGlobalSetup(run: ProjectRun, teardowns: (() => unknown)[]): Promise<void> {
  const { name, root, test } = run.project;
  const modules = modulesFor(run);
  const project = {
    name,
    config: { ...test, name, root },
    provide: (key: string, value: unknown) => provide(name, key, value),
    getProvidedContext: run.provided,
    // The tests are never run again in the same process.
    onTestsRerun() {},
  };
  for (const file of [test.globalSetup ?? []].flat()) {
    await withVitestVariables(async () => {
      const exports = await modules.load(modules.request(run.resolver.inConfig(file), path.join(root, 'package.json')));
      const { setup, teardown } = exports['default'] ? { setup: exports['default'], teardown: undefined } : exports;
      if (!setup && !teardown) throw new UserError(`${file} must export setup, teardown or a default function.`);
      const returned: unknown = await (setup as Function | undefined)?.(project);
      const undo = teardown ?? returned;
      if (typeof undo === 'function') teardowns.push(() => withVitestVariables(async () => undo()));
    });
  }
}
