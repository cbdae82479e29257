import path from 'node:path';
import { remember } from '../../load/cache/remember.js';
import type { Rewrite } from '../../load/compile/rewrite.js';
import type { Context } from '../../load/context.js';
import { existsSync, isProjectFile, isTypeScript, readText } from '../../load/files.js';
import { foldersUpward } from '../../load/root.js';
import type { Transformed } from '../../load/transform.js';
import { DEFAULT_SETTINGS, type CompileSettings } from '../../load/tsconfig/settings.js';
import { unitOf, type Unit, type Variant } from '../../load/unit.js';
import { UserError } from '../../model/errors.js';
import { summarizeBabel } from '../babel.js';
import type { InstalledPackage } from '../packages.js';
import { anyOf } from './files.js';
import { EARLY_JEST, hoisting, type HoistingRules } from './hoist.js';
import type { Options, ProjectConfig } from './types.js';

/** The start of the code of a file that uses `jest`. It is a function that takes it. */
export const TAKES_JEST = `(function(jest,${EARLY_JEST}){return`;

/** What our compiler does in place of a transformer. */
interface Replacement {
  name: string;
  settings: CompileSettings;
  hoisting?: HoistingRules;
  /** Whether it leaves `import` and `export` as they are, and TypeScript. */
  keepsModules?: boolean;
  keepsTypes?: boolean;
  /** Whether it can compile `import.meta` to CommonJS. */
  compilesMeta?: boolean;
}

interface RealTransformer {
  transformSource(file: string, text: string, options: object): { code: string; sourceMapPath: string | null };
}

const REFUSE_MODULES: Rewrite = {
  name: 'no modules',
  apply({ syntax, job: { file } }) {
    if (syntax.isPresent)
      throw new UserError(
        "The file has import or export, and none of jest's transformers compiles those. To run it as an ES module, put --experimental-vm-modules in NODE_OPTIONS.",
        { file },
      );
  },
};

const REFUSE_META: Rewrite = {
  name: 'no import.meta',
  apply({ tree, job: { file } }) {
    tree.walk(['import'], (node) => {
      if (node.kind !== 'import.meta') return;
      const [line, column] = tree.placeOf(node);
      throw new UserError("Cannot use 'import.meta' outside a module. jest runs this file as CommonJS.", {
        file,
        line,
        column,
      });
    });
  },
};

function tsJest({ rootDir, globals }: ProjectConfig, given: Options): Replacement | undefined {
  const {
    tsconfig,
    astTransformers,
    babelConfig,
    stringifyContentPathRegex,
    compiler = 'typescript',
  } = { ...(globals['ts-jest'] as Options), ...given };
  if (astTransformers || babelConfig || stringifyContentPathRegex || compiler !== 'typescript') return undefined;
  const file =
    typeof tsconfig === 'string'
      ? path.resolve(rootDir, tsconfig.replace('<rootDir>', rootDir))
      : [...foldersUpward(rootDir)].map((folder) => path.join(folder, 'tsconfig.json')).find(existsSync);
  const inline = typeof tsconfig === 'object' ? tsconfig : {};
  const name = `ts-jest ${file} ${JSON.stringify(inline)}`;
  const settings = remember(name, () =>
    (require('../../load/tsconfig/read.js') as typeof import('../../load/tsconfig/read.js')).readCompileSettings(
      file,
      (own) => {
        const options = { target: 'es2015' as const, ...own, ...inline };
        // ts-jest emits CommonJS, and turns interop on for a project that would not.
        const interop = options.esModuleInterop ?? !/^commonjs$/i.test(options.module ?? 'commonjs');
        return { ...options, module: 'commonjs', esModuleInterop: interop };
      },
    ),
  );
  return { name, settings, hoisting: { emitsVar: settings.targetsEs5 } };
}

function swcJest({ rootDir }: ProjectConfig, given: Options): Replacement | undefined {
  const { parse } = require('jsonc-parser') as typeof import('jsonc-parser');
  const file = path.join(rootDir, '.swcrc');
  const options = Object.keys(given).length === 0 && existsSync(file) ? parse(readText(file)) : given;
  const { transform = {}, experimental, paths } = options.jsc ?? {};
  if (Array.isArray(options) || experimental?.plugins?.length || paths || transform.optimizer || transform.constModules)
    return undefined;
  const { runtime = 'classic', pragma, pragmaFrag, importSource } = transform.react ?? {};
  const legacyDecorators = !transform.decoratorVersion;
  const settings = {
    legacyDecorators,
    decoratorMetadata: legacyDecorators && transform.decoratorMetadata === true,
    defineFields: transform.useDefineForClassFields ?? /^es(?:202[2-9]|next)$/i.test(options.jsc?.target ?? ''),
    keepImports: transform.verbatimModuleSyntax === true,
    babelModules: true,
    jsx: { runtime, pragma, pragmaFrag, importSource },
  };
  return { name: `swc ${rootDir}`, settings, compilesMeta: true };
}

async function babelJest(
  { rootDir }: ProjectConfig,
  given: Options,
  context: Context,
): Promise<Replacement | undefined> {
  const summary = await summarizeBabel(context, rootDir, given);
  return (
    summary && {
      name: `babel ${rootDir}`,
      settings: { ...summary.settings, babelModules: true },
      hoisting: { checksFactories: true, emitsVar: summary.emitsEs5 },
      keepsModules: !summary.compilesModules,
      keepsTypes: !summary.compilesTypeScript,
    }
  );
}

const REPLACED = { 'ts-jest': tsJest, '@swc/jest': swcJest, 'babel-jest': babelJest };

/** Compiles files as a project's `transform` says. A transformer that does more than our compiler can runs itself. */
export class Transformers {
  readonly #rules: [pattern: RegExp, replacement: Replacement | undefined][] = [];
  readonly #ignored: RegExp;
  readonly #units = new Map<string, Unit>();
  #real: RealTransformer | undefined;

  constructor(
    private readonly core: InstalledPackage,
    private readonly config: ProjectConfig,
    private readonly usesEsModules: boolean,
  ) {
    this.#ignored = anyOf(config.transformIgnorePatterns);
  }

  async prepare(context: Context): Promise<void> {
    const { config } = this;
    for (const [pattern, file, options] of config.transform) {
      const isIn = (name: string): boolean => file.includes(path.join(path.sep, 'node_modules', name, path.sep));
      const replace = Object.entries(REPLACED).find(([name]) => isIn(name))?.[1];
      this.#rules.push([new RegExp(pattern), await replace?.(config, options ?? {}, context)]);
    }
    const transform = config.transform.filter((_, index) => !this.#rules[index]![1]);
    if (transform.length === 0) return;
    const { createScriptTransformer } = this.core
      .dependency('@jest/transform')
      .load<{ createScriptTransformer(config: object): Promise<RealTransformer> }>();
    this.#real = await createScriptTransformer({ ...config, transform });
  }

  /** Whether a transformer that we do not replace takes the file. */
  runsItself(file: string): boolean {
    const rule = this.#ruleFor(file);
    return rule !== undefined && !rule[1];
  }

  /** A test may write a project file, but not a package's. */
  unitOf(file: string, format: 'module' | 'commonjs'): Unit {
    const known = this.#units.get(file);
    if (known && !isProjectFile(file)) return known;
    const unit = unitOf(file, known?.variant ?? this.#variantFor(file, format));
    this.#units.set(file, unit);
    return unit;
  }

  #ruleFor(file: string): [RegExp, Replacement | undefined] | undefined {
    return this.#ignored.test(file) ? undefined : this.#rules.find(([pattern]) => pattern.test(file));
  }

  #variantFor(file: string, format: 'module' | 'commonjs'): Variant {
    const [pattern, replacement] = this.#ruleFor(file) ?? [];
    const isModule = format === 'module';
    const isCompiled = replacement && !(replacement.keepsTypes && isTypeScript(file));
    const keepsModules = !isModule && (!isCompiled || replacement.keepsModules);
    const needsEdits = [...(isCompiled ? ['jest'] : []), ...(this.usesEsModules ? ['import('] : [])];
    const asIsUnless = keepsModules ? needsEdits : undefined;
    const isReal = pattern && !replacement;
    return {
      name: `jest ${format} ${isReal ? 'transformed' : (replacement?.name ?? '')} ${asIsUnless}`,
      format,
      asIsUnless,
      refusesNodeImport: !this.usesEsModules,
      settings: replacement?.settings ?? DEFAULT_SETTINGS.compile,
      rewrites: [
        ...(keepsModules ? [REFUSE_MODULES] : []),
        ...(isCompiled && !isModule && !replacement.compilesMeta ? [REFUSE_META] : []),
        ...(isCompiled && !isModule ? [hoisting(replacement.hoisting)] : []),
      ],
      transform: () => (isReal ? this.#transform(file, isModule) : undefined),
      wrap: (code) => (!isModule && code.includes('jest') ? `${TAKES_JEST}${code}})` : code),
    };
  }

  #transform(file: string, isModule: boolean): Transformed {
    const supports = {
      supportsDynamicImport: this.usesEsModules,
      supportsStaticESM: isModule,
      supportsTopLevelAwait: isModule,
    };
    const options = { instrument: false, supportsExportNamespaceFrom: isModule, ...supports };
    const { code, sourceMapPath } = this.#real!.transformSource(file, readText(file), options);
    const map = sourceMapPath && existsSync(sourceMapPath) ? JSON.parse(readText(sourceMapPath)) : undefined;
    return { code, compiledAs: `${file}.js`, maps: map?.mappings ? [{ mappings: map.mappings }] : [] };
  }
}
