/** The compiler options that change what a file compiles to. */
export interface CompileSettings {
  legacyDecorators: boolean;
  decoratorMetadata: boolean;
  /** Whether `strictNullChecks` is turned off, so that `string | null` is `String` in metadata. */
  looseNulls?: boolean;
  defineFields: boolean;
  keepImports: boolean;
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
