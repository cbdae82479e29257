import path from 'node:path';
import { UsageError } from '../model/errors.js';
import { CacheStore } from './cache/store.js';
import type { Place } from '../model/result.js';
import { modulePath, statOf } from './files.js';
import { Loader } from './loader.js';
import { forgetDisk } from './memo.js';
import { activate, activeProject, Project, type ContextSettings } from './root.js';

export type { ContextSettings };

/** One project as this process sees it: its root, its settings, its plug-ins and the loader of its files. */
export class Context extends Project {
  readonly loader = new Loader(this);
  /** The top-level `describe` blocks that each test file has declared. Only `define/blocks/` knows their type. */
  blocks = new Map<string, object>();
  /** The mocks that each module's top-level code has made. Only `define/file-mocks.ts` knows their type. */
  readonly mocks = new Map<string, object[]>();
  /** Whether some test file has had its own instances of the project's modules, and so of their classes. */
  hasIsolatedFiles = false;
  readonly #warnings = new Map<string, { message: string; place: Place }>();

  /** Keeps a warning that comes while tests are being defined, for the planner to report once. */
  warn(message: string, { file, line }: Place): void {
    this.#warnings.set(`${file}:${line} ${message}`, { message, place: { file: this.relative(file), line } });
  }

  takeWarnings(): { message: string; place: Place }[] {
    const taken = [...this.#warnings.values()];
    this.#warnings.clear();
    return taken;
  }
}

function realTsconfig({ root, tsconfig }: ContextSettings): string | undefined {
  if (tsconfig === undefined) return undefined;
  const file = path.resolve(root, tsconfig);
  if (!statOf(file)?.isFile()) throw new UsageError(`The tsconfig ${tsconfig} is not a file. Looked for ${file}.`);
  return modulePath(file);
}

/** Makes the context for these settings the current one. With the same root as before, loaded modules are kept. */
export function openContext(given: ContextSettings): Context {
  const settings = { ...given, tsconfig: realTsconfig(given) };
  const context = activeProject().root === given.root ? currentContext() : activate(new Context(settings));
  context.settings = settings;
  context.part(CacheStore).close();
  forgetDisk();
  return context;
}

/** The context for functions that users call, which cannot be given one. Other code takes it as an argument. */
export function currentContext(): Context {
  const project = activeProject();
  return project instanceof Context ? project : activate(new Context(project.settings));
}
