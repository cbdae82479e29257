import type { Rewrite } from '../../load/compile/rewrite.js';
import { LOADER } from '../../load/compiled.js';
import { isTypeScript } from '../../load/files.js';
import { declaredFormat } from '../../load/resolve/manifest.js';
import { DEFAULT_SETTINGS, type CompileSettings } from '../../load/tsconfig/settings.js';
import { settingsOfFile } from '../../load/tsconfig/tsconfig.js';
import { unitOf, type Unit, type Variant } from '../../load/unit.js';
import { safely } from '../../model/errors.js';
import { hoistMocks } from './hoist.js';
import type { Vitest } from './library.js';
import { jsxOf } from './plugins.js';
import type { VitestProject } from './types.js';

const FOR_PACKAGES: Variant = {
  name: 'package',
  settings: DEFAULT_SETTINGS.compile,
  rewrites: [],
  transform: () => undefined,
};

/** Vite gives a module its exports in written order, which a snapshot of their names shows. */
const ORDER_EXPORTS: Rewrite = {
  name: 'order of exports',
  apply({ syntax: { exports, exportedNames }, prologue }) {
    const names = [...exportedNames];
    // A default export with no name is only among the file's own.
    if (exports.has('default') && !exportedNames.has('default')) {
      const own = [...exports.keys()];
      const next = names.indexOf(own[own.indexOf('default') + 1]!);
      names.splice(next === -1 ? names.length : next, 0, 'default');
    }
    if (names.length > 1) prologue.push(`${LOADER}.order=${JSON.stringify(names)}`);
  },
};

/** A package that we cannot compile is left to Node. */
function packageUnit(file: string): Unit | undefined {
  const unit = safely(() => unitOf(file, FOR_PACKAGES));
  // vitest's largest files use `eval`, but not for an import. The loader's caution would cost them their bytecode.
  if (unit?.facts.evaluatesImport && !/(?<![.\w$])import\s*\(/.test(unit.code)) delete unit.facts.evaluatesImport;
  return unit;
}

/** Compiles files as vitest sees them: each is an ES module that also has the variables of CommonJS. */
export class Compiler {
  readonly #variants = new Map<CompileSettings, Variant>();

  constructor(
    /** These replace the settings of a file's tsconfig. */
    private readonly overrides: Partial<CompileSettings> = {},
    private readonly rewrites: Variant['rewrites'] = [],
  ) {}

  /** It is `undefined` for a file that Node should load. A test file or a set-up file is always a module. */
  moduleOf(file: string, isPackage: boolean, isEntry = false): Unit | undefined {
    if (isPackage) return packageUnit(file);
    const mayAssign = !isEntry && !isTypeScript(file) && declaredFormat(file) !== 'module';
    if (mayAssign && unitOf(file).facts.kind !== 'module') return undefined;
    const unit = unitOf(file, this.#variantFor(settingsOfFile(file).compile));
    return unit.facts.kind === 'module' ? unit : undefined;
  }

  #variantFor(settings: CompileSettings): Variant {
    const { overrides, rewrites } = this;
    if (!this.#variants.has(settings)) {
      const name = `vitest ${JSON.stringify(overrides)}`;
      this.#variants.set(settings, { name, format: 'module', rewrites, settings: { ...settings, ...overrides } });
    }
    return this.#variants.get(settings)!;
  }
}

export function compilerFor({ config, plugins }: VitestProject, vitest: Vitest): Compiler {
  const jsx = jsxOf(config, plugins);
  // Before version 8, Vite compiles with esbuild, which writes no decorator metadata.
  const hasMetadata = vitest.viteMajor >= 8 || plugins.some(({ name }) => name === 'swc');
  const overrides = { ...(jsx && { jsx }), ...(!hasMetadata && { decoratorMetadata: false }) };
  return new Compiler(overrides, [hoistMocks(vitest.major < 5), ORDER_EXPORTS]);
}
