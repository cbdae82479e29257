import { configureLoader, Loader } from './loader.js';
import { ProjectPaths } from './project-paths.js';
import { projectRoot } from './root.js';

/** What a context is made from. It is plain data, so a child process can be given the same. */
export interface ContextSettings {
  root: string;
  /** One tsconfig for every file, in place of the nearest. */
  tsconfig?: string | undefined;
  cache: boolean;
}

/** One project as this process sees it: its root, its settings and the loader of its files. */
export class Context extends ProjectPaths {
  readonly loader = new Loader(this);
  /** The top-level `describe` blocks that each test file has declared. Only `define/blocks/` knows their type. */
  readonly blocks = new Map<string, object[]>();

  constructor(public settings: ContextSettings) {
    super(settings.root);
  }
}

let current: Context | undefined;

/** Makes the context for these settings the current one. With the same root as before, loaded modules are kept. */
export function openContext(settings: ContextSettings): Context {
  configureLoader(settings);
  if (current?.root === settings.root) current.settings = settings;
  else current = new Context(settings);
  return current;
}

/** The context for functions that users call, which cannot be given one. Other code takes it as an argument. */
export function currentContext(): Context {
  if (current?.root !== projectRoot()) current = new Context({ root: projectRoot(), cache: true });
  return current;
}
