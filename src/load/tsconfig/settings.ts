/** The compiler options that change what a file compiles to. */
export interface CompileSettings {
  legacyDecorators: boolean;
  decoratorMetadata: boolean;
  /** Whether `strictNullChecks` is turned off, so that `string | null` is `String` in metadata. */
  looseNulls?: boolean;
  defineFields: boolean;
  keepImports: boolean;
  /** Whether `target` is below ES2022, so that tsc moves fields into the constructor. */
  lowersFields?: boolean;
  /** Whether `target` is below ES2015, so that tsc makes a `var` of each `let` and `const`. */
  targetsEs5?: boolean;
  /** Whether tsc would emit ES modules, in which the imports run before any other statement. */
  hoistsImports?: boolean;
  /** Whether `esModuleInterop` is off, so that `import * as` in CommonJS is a plain `require`. */
  plainNamespaces?: boolean;
  /** For CommonJS as Babel emits it: the imports run first, and a file reads its own exports from its variables. */
  babelModules?: boolean;
  jsx: { runtime: 'automatic' | 'classic'; importSource?: string; pragma?: string; pragmaFrag?: string };
}

/** What a tsconfig says to the loader. Every path in it is absolute. */
export interface Settings {
  compile: CompileSettings;
  paths: [pattern: string, targets: string[]][];
  baseUrl?: string;
  rootDirs: string[];
  conditions: string[];
  moduleSuffixes?: string[];
  /** Whether tsc leaves an `import()` in a CommonJS file as it is. */
  keepsImportCalls?: boolean;
  /** Whether `module` is `commonjs`, so that an `import()` fails as `require` does. */
  emitsCommonJs?: boolean;
  /** Whether such an `import()` also gives just what `require` does, because `esModuleInterop` is off. */
  plainImportCalls?: boolean;
  /** Whether `moduleResolution` is `node10`, which tries each target of `paths` for types before any for JavaScript. */
  prefersTypedTargets?: boolean;
  /** Where tsc writes its output, and the folders that may be the top of its input. */
  output?: { folder: string; from: string[] };
}

/** The settings for the files in one folder. */
export interface FolderSettings extends Settings {
  /** Whether the tsconfig refers to other projects, so that its settings depend on the folder. */
  refers?: boolean;
  /** The files, by name, that belong to another project than the rest of the folder, as `*.spec.ts` may. */
  exceptions?: Record<string, Settings>;
}

export const DEFAULT_SETTINGS: Settings = {
  compile: {
    legacyDecorators: false,
    decoratorMetadata: false,
    defineFields: true,
    keepImports: false,
    jsx: { runtime: 'automatic' },
  },
  paths: [],
  rootDirs: [],
  conditions: [],
};
