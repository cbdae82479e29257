import type { Outline } from '../model/outline.js';

/** The name under which compiled code reaches the loader. It is as long as `import`, so that no column moves. */
export const LOADER = '$mport';

/** What is in front of the specifier of a helper that compiled code shares. */
export const HELPER_PREFIX = '@swc/helpers/_/';

/** A name that a module takes from another, with the line and column where it does. */
export type Wanted = [name: string, line: number, column: number];

/** All that a module's static imports and re-exports take from one specifier. */
export interface Import {
  specifier: string;
  line?: number;
  column?: number;
  /** Names that must be values. */
  values?: Wanted[];
  /** Names that are only passed on or put in decorator metadata: they may be types. */
  maybeTypes?: Wanted[];
  /** The names that pass on one of `maybeTypes`. */
  reexports?: [exported: string, name: string][];
  /** Whether there is an `export *` of it. */
  star?: true;
  /** Whether `import * as x` is called, constructed or extended, as tsc allows without `esModuleInterop`. */
  called?: true;
  /** Whether tsc would drop the import if all of `maybeTypes` were types. */
  elidable?: true;
}

/** What the loader needs to know of a file without running it. */
export interface Facts {
  /**
   * A `module` exports by syntax, `commonjs` by assignment, and `mixed` has module syntax and assigns too. The code
   * of a `module` or `mixed` file is a generator that pauses once, between linking and its body.
   */
  kind: 'module' | 'commonjs' | 'mixed';
  /** Whether it awaits at its top level. */
  async?: true;
  imports: Import[];
  /** The types that it exports; `*` if it passes on all the types of another module. */
  types?: string[];
  /** Whether it mentions the variables of CommonJS. */
  usesCommonJs?: true;
  usesMeta?: true;
  /** Whether its project sets `emitDecoratorMetadata`. */
  reflects?: true;
  /** Whether the code is the source itself, one line down. */
  asIs?: true;
  outline?: Outline;
}

export interface Compiled {
  facts: Facts;
  /** A function expression. */
  code: string;
  /** The `mappings` of its source map. */
  mappings: string;
}
