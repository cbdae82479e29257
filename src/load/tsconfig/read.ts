import path from 'node:path';
import type { TsConfigJsonResolved } from 'get-tsconfig';
import type { ParseError } from 'jsonc-parser';
import { safely, UserError } from '../../model/errors.js';
import { isFolder, isSource, readdirSync, readText, statOf } from '../files.js';
import { foldersUpward, relativeToRoot } from '../root.js';
import type { CompileSettings, FolderSettings, Settings } from './settings.js';

type Options = NonNullable<TsConfigJsonResolved['compilerOptions']>;

const OLD_TARGET = /^es(?:[356]|201\d|202[01])$/i;

function library(): typeof import('get-tsconfig') {
  return require('get-tsconfig');
}

function syntaxFault(file: string, text: string): UserError | undefined {
  const { parse, printParseErrorCode } = require('jsonc-parser') as typeof import('jsonc-parser');
  const errors: ParseError[] = [];
  parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (!errors[0]) return undefined;
  const line = text.slice(0, errors[0].offset).split('\n').length;
  const problem = printParseErrorCode(errors[0].error).replaceAll(/\B[A-Z]/g, ' $&');
  return new UserError(`${relativeToRoot(file)} is not valid JSON: ${problem.toLowerCase()}.`, { file, line });
}

/** get-tsconfig asks its cache about each path that it touches. This one records the paths, and reads as tsc does. */
class Reads extends Map<string, string> {
  readonly paths = new Set<string>();
  /** The first syntax error. get-tsconfig would ignore it and use what it could parse. */
  fault: UserError | undefined;

  override get(key: string): string | undefined {
    const [, call, file] = /^(\w+Sync):(.*?)(?::utf8|:)?$/s.exec(key) ?? [];
    if (!file) return super.get(key);
    this.paths.add(path.resolve(file));
    if (call !== 'readFileSync' || !statOf(file)?.isFile()) return super.get(key);
    const text = readText(file);
    this.fault ??= syntaxFault(path.resolve(file), text);
    return text;
  }
}

function hasTypeScript5(file: string, reads: Reads): boolean {
  for (const folder of foldersUpward(path.dirname(file))) {
    const manifest = path.join(folder, 'node_modules', 'typescript', 'package.json');
    reads.paths.add(manifest);
    if (statOf(manifest)) return Number.parseInt(safely(() => JSON.parse(readText(manifest)).version)) < 6;
  }
  return false;
}

/** Before TypeScript 6, `strict` is off unless it is set. Only decorator metadata depends on that. */
function isLooseByDefault(file: string, options: Options, reads: Reads): boolean {
  if (!options.emitDecoratorMetadata || (options.strictNullChecks ?? options.strict) !== undefined) return false;
  return hasTypeScript5(file, reads);
}

/** Adds the other defaults that TypeScript 6 changed, if an older one is installed. ts-jest has its own. */
function withOldDefaults(file: string, options: Options, reads: Reads): Options {
  const { target, module = '', paths } = options;
  const isCommonJs = module.toLowerCase() === 'commonjs';
  const defaults: Options = {
    ...(!target && !/^node/i.test(module) && { target: 'es5' }),
    ...(isCommonJs && options.esModuleInterop === undefined && { esModuleInterop: false }),
    ...(isCommonJs && paths && !options.moduleResolution && { moduleResolution: 'node10' }),
  };
  return Object.keys(defaults).length > 0 && hasTypeScript5(file, reads) ? { ...options, ...defaults } : options;
}

function read(file: string, reads: Reads): TsConfigJsonResolved {
  try {
    const config = library().parseTsconfig(file, reads);
    const options = config.compilerOptions;
    if (options && isLooseByDefault(file, options, reads)) options.strictNullChecks = false;
    if (!reads.fault) return config;
  } catch (error) {
    reads.fault ??= new UserError(`Cannot use ${relativeToRoot(file)}: ${(error as Error).message}`, { file });
  }
  throw reads.fault;
}

function compileSettings(options: Options): CompileSettings {
  const { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource, reactNamespace = 'React' } = options;
  const isClassic = jsx === 'react' || (!jsx?.startsWith('react-jsx') && jsxFactory !== undefined && !jsxImportSource);
  const legacyDecorators = options.experimentalDecorators === true;
  return {
    legacyDecorators,
    decoratorMetadata: legacyDecorators && options.emitDecoratorMetadata === true,
    looseNulls: (options.strictNullChecks ?? options.strict) === false,
    defineFields: options.useDefineForClassFields ?? !OLD_TARGET.test(options.target ?? ''),
    keepImports: options.verbatimModuleSyntax === true || options.preserveValueImports === true,
    lowersFields: OLD_TARGET.test(options.target ?? ''),
    targetsEs5: /^es[35]$/i.test(options.target ?? ''),
    hoistsImports: /^(?:es|preserve)/i.test(options.module ?? ''),
    plainNamespaces: !(options.esModuleInterop ?? options.module?.toLowerCase() !== 'commonjs'),
    jsx: isClassic
      ? {
          runtime: 'classic',
          pragma: jsxFactory ?? `${reactNamespace}.createElement`,
          pragmaFrag: jsxFragmentFactory ?? `${reactNamespace}.Fragment`,
        }
      : { runtime: 'automatic', ...(jsxImportSource && { importSource: jsxImportSource }) },
  };
}

function settingsOf({ path: file, config }: TsProject, reads: Reads): Settings {
  const options = withOldDefaults(file, config.compilerOptions ?? {}, reads);
  const emitsCommonJs = options.module?.toLowerCase() === 'commonjs';
  const absolute = (relative: string): string => path.resolve(path.dirname(file), relative);
  // Without a baseUrl, `paths` start from the file that declares them, which get-tsconfig keeps under a symbol.
  const declaredIn = Object.getOwnPropertySymbols(options).map((key) => Reflect.get(options, key) as string)[0];
  const base = absolute(options.baseUrl ?? declaredIn ?? '.');
  const sources = options.rootDir ? [options.rootDir] : ['src', '.'];
  return {
    compile: compileSettings(options),
    paths: Object.entries(options.paths ?? {}).map(([pattern, targets]) => [
      pattern,
      [targets].flat().map((target) => path.resolve(base, target)),
    ]),
    ...(options.baseUrl !== undefined && { baseUrl: base }),
    rootDirs: (options.rootDirs ?? []).map(absolute),
    conditions: options.customConditions ?? [],
    ...(options.moduleSuffixes && { moduleSuffixes: options.moduleSuffixes }),
    emitsCommonJs,
    plainImportCalls: emitsCommonJs && options.esModuleInterop === false,
    prefersTypedTargets: /^node(?:10)?$/i.test(options.moduleResolution ?? ''),
    keepsImportCalls: /^node/i.test(options.module ?? ''),
    ...(options.outDir && { output: { folder: absolute(options.outDir), from: sources.map(absolute) } }),
  };
}

interface TsProject {
  path: string;
  config: TsConfigJsonResolved;
}

/** A project, and after it those that it refers to, however indirectly. */
function withReferences(own: TsProject, reads: Reads): TsProject[] {
  const projects = [own];
  for (const { path: from, config } of projects) {
    for (const reference of config.references ?? []) {
      const target = path.resolve(path.dirname(from), reference.path);
      const file = target.endsWith('.json') ? target : path.join(target, 'tsconfig.json');
      reads.paths.add(file);
      if (statOf(file) && !projects.some((each) => each.path === file))
        projects.push({ path: file, config: read(file, reads) });
    }
  }
  return projects;
}

function settingsInFolder(folder: string, projects: TsProject[], reads: Reads): FolderSettings {
  const own = projects[0]!;
  const matchers = projects.map((project) => library().createFilesMatcher(project));
  const including = (...parts: string[]): TsProject | undefined =>
    projects.find((_, index) => matchers[index]!(path.join(...parts)));
  // A solution file has no options of its own, so a folder that no project includes goes with the sources.
  const isSolution = own.config.files?.length === 0 && Object.keys(own.config.compilerOptions ?? {}).length === 0;
  const ofSources = (): TsProject => including(path.dirname(own.path), 'src', 'any.ts') ?? projects[1] ?? own;
  const usual = including(folder, 'any.ts') ?? (isSolution ? ofSources() : own);
  const exceptions = (isFolder(folder) ? readdirSync(folder).filter(isSource) : []).flatMap((name) => {
    const project = including(folder, name) ?? usual;
    return project === usual ? [] : [[name, settingsOf(project, reads)]];
  });
  const settings = settingsOf(usual, reads);
  return exceptions.length > 0 ? { ...settings, exceptions: Object.fromEntries(exceptions) } : settings;
}

/** A tsconfig's own settings or, given a folder, those of the projects that include its files. */
export function readTsconfig(file: string, folder?: string): { value: FolderSettings; dependsOn: string[] } {
  const reads = new Reads();
  const config = read(file, reads);
  const value =
    folder === undefined
      ? { ...settingsOf({ path: file, config }, reads), refers: Boolean(config.references?.length) }
      : settingsInFolder(folder, withReferences({ path: file, config }, reads), reads);
  return { value, dependsOn: [...reads.paths, ...(folder === undefined ? [] : [folder])] };
}

/** The compile settings of a tsconfig, if one is given, with some options replaced. */
export function readCompileSettings(
  file: string | undefined,
  replace: (options: Options) => Options,
): { value: CompileSettings; dependsOn: string[] } {
  const reads = new Reads();
  const options = file === undefined ? undefined : read(file, reads).compilerOptions;
  return { value: compileSettings(replace(options ?? {})), dependsOn: [...reads.paths] };
}
