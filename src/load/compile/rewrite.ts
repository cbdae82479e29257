import { isTypeScript } from '../files.js';
import type { Transformed } from '../transform.js';
import type { CompileSettings } from '../tsconfig/settings.js';
import { Edits } from './edits.js';
import { ModuleSyntax } from './module-syntax.js';
import type { Tree } from './tree.js';

/** A change that is made to each file as it is compiled. It may depend on nothing but the file. */
export interface Rewrite {
  /** Part of the cache's key. */
  name: string;
  apply(source: Source): void;
}

/** All that decides what a file compiles to. */
export interface Job {
  file: string;
  source: string;
  settings: CompileSettings;
  /** Whether the file's ending or package makes it an ES module. */
  isModule: boolean;
  /** What to compile it to, whatever it is. A `module` that is asked for so has the variables of CommonJS too. */
  format?: 'module' | 'commonjs' | undefined;
  /** If set, a file that has none of these texts is not compiled: V8 gets it as it is, as CommonJS. */
  asIsUnless?: readonly string[] | undefined;
  /** Those that this run adds to the ones that every file gets. */
  rewrites?: readonly Rewrite[];
  /** Set if `source` is what plug-ins made of the file. */
  transformed?: Transformed | undefined;
}

/** A file that is being compiled. */
export class Source {
  readonly edits: Edits;
  readonly syntax: ModuleSyntax;
  readonly isTypeScript: boolean;
  /** Statements to run before the first import. They are plain JavaScript, with no line break. */
  readonly prologue: string[] = [];
  /** Declarations to compile after the file's own code. */
  readonly epilogue: string[] = [];

  constructor(
    readonly job: Job,
    readonly tree: Tree,
  ) {
    this.edits = new Edits(tree);
    this.syntax = new ModuleSyntax(tree);
    this.isTypeScript = isTypeScript(job.file);
  }
}
