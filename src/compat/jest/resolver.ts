import { isBuiltin } from 'node:module';
import path from 'node:path';
import { folderOf, readText } from '../../load/files.js';
import { firstOf, realFile } from '../../load/resolve/find-file.js';
import { safely } from '../../model/errors.js';
import type { InstalledPackage } from '../packages.js';
import { anyOf, manualMocksAmong } from './files.js';
import type { ProjectConfig } from './types.js';

interface JestResolver {
  resolveModule(from: string, name: string, options: object): string;
  resolveModuleFromDirIfExists(folder: string, name: string, options: object): string | null;
}

const RELATIVE_FILE = /^\.\.?\/.*[^./]$/;

const isAboutPlatforms = (setting: string): boolean => /platform/i.test(setting);

/** What a specifier means. */
export interface Resolution {
  /** The key of its mock: the same for every specifier of one module. */
  id: string;
  /** The real module's file, if it has one. */
  file: string | undefined;
  /** The name of a builtin. */
  builtin?: string;
  /** The file of that name in a `__mocks__` folder. */
  manualMock?: string | undefined;
  /** Why there is no `file`. */
  error?: unknown;
}

/** Resolves with the project's own jest-resolve, and keeps the answers for all test files. */
export class Resolver {
  readonly #manualMocks: Map<string, string>;
  readonly #mapped: RegExp;
  readonly #known = new Map<string, Map<string, Resolution>>();
  #resolver: JestResolver | undefined;

  constructor(
    private readonly core: InstalledPackage,
    private readonly config: ProjectConfig,
    private readonly files: readonly string[],
    private readonly conditions: readonly string[],
    /** jest 29 tells `node:fs` from `fs` when it mocks. */
    private readonly ignoresPrefix: boolean,
  ) {
    this.#manualMocks = manualMocksAmong(files);
    this.#mapped = anyOf(config.moduleNameMapper.map(([pattern]) => pattern));
  }

  resolve(from: string, name: string): Resolution {
    const folder = folderOf(from);
    let known = this.#known.get(folder);
    if (!known) this.#known.set(folder, (known = new Map()));
    const resolution = known.get(name) ?? this.#find(from, name);
    // A test may make a file and then require it.
    if (!('error' in resolution)) known.set(name, resolution);
    return resolution;
  }

  /** For `require.resolve(name, { paths })`. */
  resolveFrom(folder: string, name: string): string | undefined {
    const options = { conditions: this.conditions, paths: [folder] };
    return this.#jest().resolveModuleFromDirIfExists(folder, name, options) ?? undefined;
  }

  #find(from: string, name: string): Resolution {
    const isCore = isBuiltin(name) && !this.#mapped.test(name);
    const bare = isCore && this.ignoresPrefix ? name.replace(/^node:/, '') : name;
    const manualMock = this.#manualMocks.get(bare) ?? this.#manualMocks.get(`${bare}/index`);
    if (isCore) return { id: bare, file: undefined, builtin: name, manualMock };
    try {
      const file =
        this.#findRelative(from, name) ?? this.#jest().resolveModule(from, name, { conditions: this.conditions });
      if (isBuiltin(file)) return { id: file, file: undefined, builtin: file, manualMock };
      return { id: manualMock ?? file, file, manualMock };
    } catch (error) {
      const virtual = name.startsWith('.') ? path.resolve(from, '..', name) : name;
      return { id: manualMock ?? virtual, file: undefined, manualMock, error };
    }
  }

  /** Most specifiers are plain relative paths. jest-resolve would spend a fifth of a short run on them. */
  #findRelative(from: string, name: string): string | undefined {
    if (!RELATIVE_FILE.test(name) || this.#mapped.test(name) || Object.keys(this.config.haste).some(isAboutPlatforms))
      return undefined;
    const target = path.join(folderOf(from), name);
    const withExtension = (stem: string): string | undefined =>
      firstOf(this.config.moduleFileExtensions, (extension) => realFile(`${stem}.${extension}`));
    const inFolder = (): string | undefined =>
      realFile(path.join(target, 'package.json')) ? undefined : withExtension(path.join(target, 'index'));
    return realFile(target) ?? withExtension(target) ?? inFolder();
  }

  /** jest lets a package under its `roots` be required by its name. */
  #packageNamed(name: string): string | undefined {
    const hasName = (file: string): boolean => safely(() => JSON.parse(readText(file)).name) === name;
    return this.files.find((file) => path.basename(file) === 'package.json' && hasName(file));
  }

  #jest(): JestResolver {
    if (this.#resolver) return this.#resolver;
    const { haste, moduleDirectories, moduleFileExtensions, moduleNameMapper, modulePaths, rootDir } = this.config;
    const { default: JestResolve } = this.core
      .dependency('jest-resolve')
      .load<{ default: new (map: object, options: object) => JestResolver }>();
    const map = { getModule: () => null, getMockModule: () => null, getPackage: this.#packageNamed.bind(this) };
    return (this.#resolver = new JestResolve(map, {
      ...haste,
      extensions: moduleFileExtensions.map((extension) => `.${extension}`),
      hasCoreModules: true,
      moduleDirectories,
      moduleNameMapper: moduleNameMapper.map(([pattern, moduleName]) => ({ moduleName, regex: new RegExp(pattern) })),
      modulePaths,
      rootDir,
    }));
  }
}
