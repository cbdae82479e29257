import path from 'node:path';
import { existsSync } from '../../load/files.js';
import { anyOf } from './files.js';
import type { Resolution } from './resolver.js';
import type { ProjectConfig } from './types.js';

const NODE_MODULES = `${path.sep}node_modules${path.sep}`;

/** Which modules a test file has mocked, by their ids. */
export class MockChoices {
  /** What `jest.mock` and `jest.unmock` have said. */
  readonly explicit = new Map<string, boolean>();
  readonly factories = new Map<string, () => unknown>();
  /** The files that stay real under `automock`, along with all that they require. */
  readonly deeplyReal = new Set<string>();
  isAutomatic: boolean;
  readonly #unmocked: RegExp;

  constructor({ automock, unmockedModulePathPatterns, setupFiles }: ProjectConfig) {
    this.isAutomatic = automock;
    this.#unmocked = anyOf(unmockedModulePathPatterns);
    for (const file of setupFiles) if (file.includes(NODE_MODULES)) this.deeplyReal.add(file);
  }

  isMocked(from: string, { id, file, builtin, manualMock }: Resolution): boolean {
    const chosen = this.explicit.get(id);
    if (chosen !== undefined || builtin) return chosen ?? false;
    // A file in `__mocks__` replaces a package with no call of `jest.mock`.
    if (manualMock && manualMock !== from) return true;
    if (!this.isAutomatic || !file || this.#unmocked.test(file)) return false;
    const isInRealPackage =
      from.includes(NODE_MODULES) &&
      file.includes(NODE_MODULES) &&
      (this.#unmocked.test(from) || this.explicit.get(from) === false);
    if (!isInRealPackage && !this.deeplyReal.has(from)) return true;
    this.deeplyReal.add(file);
    return false;
  }
}

/** The hand-written mock of a module: by its name in any `__mocks__` folder, or in the one beside its file. */
export function manualMockOf({ file, manualMock }: Resolution): string | undefined {
  if (manualMock || !file) return manualMock;
  const beside = path.join(path.dirname(file), '__mocks__', path.basename(file));
  return existsSync(beside) ? beside : undefined;
}
