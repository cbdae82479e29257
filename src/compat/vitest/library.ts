import { findInPackages } from '../../load/resolve/find-package.js';
import { UsageError } from '../../model/errors.js';
import { InstalledPackage } from '../packages.js';
import type { ViteConfig } from './types.js';

/** The part of Vite that we use. */
interface Vite {
  mergeConfig(base: ViteConfig, overrides: ViteConfig): ViteConfig;
  loadEnv(mode: string, folder: string, prefixes?: ViteConfig['envPrefix']): Record<string, string>;
  resolveConfig(config: object, command: 'serve'): Promise<object>;
  preprocessCSS(text: string, file: string, config: object): Promise<{ code: string; modules?: object }>;
}

/** The project's own copy of vitest. */
export class Vitest {
  readonly major: number;
  readonly #package: InstalledPackage;
  readonly #from: string;

  constructor(root: string) {
    this.#package = InstalledPackage.ofRunner('vitest', root, [3, 5]);
    this.#from = this.#package.folder;
    this.major = this.#package.major;
  }

  /** The file that a specifier means to vitest. With several, the first that this version has. */
  resolve(...specifiers: string[]): string {
    const [file] = specifiers.flatMap((specifier) => findInPackages(specifier, this.#from, 'import', []) ?? []);
    if (file !== undefined) return file;
    throw new UsageError(`Cannot find ${specifiers[0]}, which vitest needs. Install vitest again.`);
  }

  /** One of its modules, as an instance that all test files share. */
  requireShared<Exports = object>(...specifiers: string[]): Exports {
    return this.#package.require(this.resolve(...specifiers)) as Exports;
  }

  get viteMajor(): number {
    return this.#package.dependency('vite').major;
  }

  get vite(): Vite {
    return this.requireShared('vite');
  }

  /** Whether vitest would take this for a run in CI. It then writes no snapshot, and forbids `only`. */
  get isCI(): boolean {
    return this.requireShared<{ isCI: boolean }>('std-env').isCI;
  }
}
