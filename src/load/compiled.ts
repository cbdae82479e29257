import type { Lines, Outline } from '../model/outline.js';
import type { PluginSourceMap } from '../model/plugin.js';

/** The name under which compiled code reaches the loader. */
export const LOADER = '$mport';

/** The start of the name of a variable in which a call of `ok` keeps the values of its parts. */
export const PARTS = '$parts';
/** Under the key `''`, this tells those values from any other third argument, as in `list.forEach(ok)`. */
export const PARTS_MARK = 'parts';

/** What is in front of the specifier of a helper that compiled code shares. */
export const HELPER_PREFIX = '@swc/helpers/_/';

/** A name that a module takes from another, with the line and column where it does. */
export type ImportedName = [name: string, line: number, column: number];

/** An `import` or `export … from` statement that is needed at run time. */
export interface Import {
  specifier: string;
  line?: number;
  column?: number;
  /** Names that must be values. */
  values?: ImportedName[];
  /** Names that are only passed on or put in decorator metadata: they may be types. */
  maybeTypes?: ImportedName[];
  /** What is exported again. With no `name`, it is the whole namespace. */
  reexports?: [exported: string, name?: string][];
  /** Whether there is an `export *` of it. */
  star?: true;
  /** Whether it takes the whole namespace, as `import * as x` does. */
  whole?: true;
  /** Whether the code does more with that namespace than read its members. */
  escapes?: true;
  /** In CommonJS, what is added to exports that lack `__esModule`: a `default`, alone or beside the other names. */
  interop?: 'default' | 'star';
  /** Whether tsc would drop the import if all of `maybeTypes` were types. */
  elidable?: true;
}

/**
 * A type in decorator metadata: the name of a global, a union, an import, or a name in the file itself. In compiled
 * code, `local` is a function that reads the name. `ifClass` takes the place of a class whose value is not imported.
 * In an exported alias, `parameter` stands for one of the `args` of the type that imports it. A `local` with
 * `otherwise` is a variable that has the name of a type, and counts only if it holds a class.
 */
export type DesignType =
  | string
  | { union: DesignType[] }
  | { intersection: DesignType[] }
  | { parameter: number; otherwise: DesignType }
  | { from: string; path: string[]; args?: DesignType[]; ifClass?: string }
  | { local: string | (() => unknown); otherwise?: DesignType };

export type ImportedType = Extract<DesignType, { from: string }>;

/** The last part of a design type's path that means the items of a constant list or object. */
export const ITEMS = '[]';

/** The value of an enum's member. It is an operation only if an operand is imported. */
export type Constant =
  | string
  | number
  | { from: string; path: string[] }
  | { operator: string; operands: [Constant, Constant] };

/** What is known of a file without running it. It is read from the syntax tree, and cached with the code. */
export interface Facts {
  /** The code of a `module` is a generator that pauses once, between linking and its body. */
  kind: 'module' | 'commonjs';
  /** Whether it awaits at its top level. */
  async?: true;
  imports: Import[];
  /** Its own values that it exports. It is not set for a file that may assign to `exports`. */
  exports?: string[];
  /** Its own types that it exports. */
  types?: string[];
  /** What it exports from other modules, types included. `exported` is `*` for an `export *`. */
  passedOn?: [exported: string, specifier: string, name?: string | null, isType?: true][];
  /** What its exports are in decorator metadata, if its project has that. */
  designTypes?: Record<string, DesignType>;
  /** The members of its exported enums that tsc can compute. */
  enums?: Record<string, [name: string, value: Constant][]>;
  /** Those of them that are a `const enum`. */
  constEnums?: string[];
  /** Whether it mentions the variables of CommonJS. */
  usesCommonJs?: true;
  usesMeta?: true;
  /** Whether it may make an `import()` at run time, with `eval` or `Function`. Node does such an import. */
  evaluatesImport?: true;
  /** Whether its project sets `emitDecoratorMetadata`. */
  reflects?: true;
  /** Whether the code is the source itself, one line down. */
  asIs?: true;
  outline?: Outline;
  /** Each `@name value` in the comments at its top. They are read only if one names an environment. */
  pragmas?: Record<string, string>;
}

/** The facts that need every function of a file read. Few runs need them, so `usesOf` reads them on demand. */
export interface Uses {
  /** What it imports or requires by a plain string. */
  specifiers: string[];
  /** What it takes only types from. */
  typeSpecifiers: string[];
  hasComputedImport?: true;
  /** The paths and patterns given to `dataFiles`. */
  dataPaths: string[];
  hasComputedData?: true;
  /** Every other string that could be a path or a part of one. */
  strings: string[];
  /** Every identifier and `#private` name, except where it names a class or a private member that is being declared. */
  names: string[];
  /** The names that are passed to a function, put in a list or constructed. */
  handedOn: string[];
  /** The variables that its `export` statements declare. */
  exportedNames: string[];
  /** The names that are given to `runClass`, or that a function constructs. */
  runByHand: string[];
  /** Whether a function constructs a value that a call returned at the top level. */
  constructsResults?: true;
  /** The `throw` statements that make their error, whose stack therefore leads to them. */
  freshThrows: Lines[];
  /** Where a callback throws anything else, or where one of the file's functions that does so is used. */
  rethrows: Lines[];
  /** The methods whose first parameter is a callback, such as `done`, with the name of that. */
  takeCallbacks: { method: string; line: number; parameter: string }[];
  /** The names in the `extends` clauses of its classes. */
  extended: string[];
  /** Its calls into `node:test`: the members that lead to the function, and the callee as it is written. */
  nodeTestCalls: { path: string[]; text: string; line: number }[];
}

/** An edit of the source, counted from 0. If `isMapped`, the start of the new text stands for the place of the edit. */
export type Shift = [line: number, column: number, removed: number, added: number, isMapped: 0 | 1];

/** swc's source map, which leads to the edited source, and what leads from there to the file as it was written. */
export interface RawMap {
  mappings: string;
  shifts: Shift[];
  /** How many lines the file has. Code after them was added. */
  lines: number;
  /** Where plug-ins made the source, their maps to the file itself, last first. */
  inputs?: PluginSourceMap[];
}

export interface Compiled {
  facts: Facts;
  /** A function expression. */
  code: string;
  map: RawMap;
}
