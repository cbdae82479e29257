import path from 'node:path';
import { folderOf, isProjectFile } from '../../load/files.js';
import { firstOf, realFile } from '../../load/resolve/find-file.js';
import { findInPackages, packageNameOf } from '../../load/resolve/find-package.js';
import { isPathLike, pathOf, resolve } from '../../load/resolve/resolve.js';
import { followsTsconfigPaths } from './plugins.js';
import type { Alias, Pattern, VitestProject } from './types.js';

const ENDINGS = ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json'];

function listOf(aliases: Record<string, string> | Alias[] = []): Alias[] {
  if (Array.isArray(aliases)) return aliases;
  return Object.entries(aliases).map(([find, replacement]) => ({ find, replacement }));
}

export function aliasesOf({ config, test }: VitestProject): Alias[] {
  return [...listOf(test.alias), ...listOf(config.resolve?.alias)];
}

function isAliasFor(specifier: string, { find }: Alias): boolean {
  if (typeof find !== 'string') return specifier.search(find) !== -1;
  return specifier === find || specifier.startsWith(find.endsWith('/') ? find : `${find}/`);
}

/** Finds modules as Vite does for one project. */
export class Resolver {
  readonly #aliases: Alias[];
  readonly #conditions: string[];
  readonly #followsTsconfig: boolean;
  readonly #inlined: (Pattern | true)[];
  readonly #found = new Map<string, string>();

  constructor(private readonly project: VitestProject) {
    const { config, test, plugins } = project;
    const conditions = [...(config.resolve?.conditions ?? []), ...(config.ssr?.resolve?.conditions ?? [])];
    this.#aliases = aliasesOf(project);
    this.#conditions = [process.env['NODE_ENV'] === 'production' ? 'production' : 'development', ...conditions];
    this.#followsTsconfig = followsTsconfigPaths(config, plugins);
    this.#inlined = [test.server?.deps?.inline, test.deps?.inline, config.ssr?.noExternal].flatMap(
      (each) => each ?? [],
    );
  }

  /** Whether the configuration asks for a package's file to be treated as the project's own. */
  isInlined(file: string): boolean {
    const slashed = file.replaceAll(path.sep, '/');
    const matches = (pattern: Pattern | true): boolean =>
      pattern === true ||
      (typeof pattern === 'string' ? slashed.includes(`/node_modules/${pattern}`) : slashed.search(pattern) !== -1);
    return this.#inlined.some(matches);
  }

  /** The file or builtin that a specifier with no query means. A package that Node would load gets no aliases and no endings. */
  resolve(specifier: string, importer: string, isExternal = false): string | undefined {
    if (isExternal && isPathLike(specifier)) return realFile(pathOf(specifier, folderOf(importer)));
    const key = `${isExternal} ${folderOf(importer)}\0${specifier}`;
    const file = this.#found.get(key) ?? this.#find(isExternal ? specifier : this.unaliased(specifier), importer);
    if (file !== undefined) this.#found.set(key, file);
    return file;
  }

  /** A module that a setting names. It may be a package, or a path from the root with no `./` and no ending. */
  inConfig(name: string): string {
    const { root } = this.project;
    return this.resolve(path.resolve(root, name), path.join(root, 'package.json')) ?? name;
  }

  unaliased(specifier: string): string {
    const alias = this.#aliases.find((each) => isAliasFor(specifier, each));
    return alias ? specifier.replace(alias.find, alias.replacement) : specifier;
  }

  /** Vite tries the path as written, and then its own endings. Our loader knows the other ways, such as `.js` for `.ts`. */
  #byPath(specifier: string, importer: string): string | undefined {
    const { extensions = ENDINGS } = this.project.config.resolve ?? {};
    const target = pathOf(specifier, folderOf(importer));
    const withEndings = (stem: string): string[] => extensions.map((ending) => stem + ending);
    const file = target.endsWith(path.sep) ? undefined : firstOf([target, ...withEndings(target)], realFile);
    return file ?? resolve(specifier, importer, 'import') ?? firstOf(withEndings(path.join(target, 'index')), realFile);
  }

  #find(specifier: string, importer: string): string | undefined {
    const { root, config } = this.project;
    // To Vite, a path that starts with a slash may be a URL, which starts from the root.
    if (specifier.startsWith('/'))
      return this.#byPath(path.join(root, specifier), importer) ?? this.#byPath(specifier, importer);
    if (isPathLike(specifier)) return this.#byPath(specifier, importer);
    const from = config.resolve?.dedupe?.includes(packageNameOf(specifier)) ? root : folderOf(importer);
    const inPackages = findInPackages(specifier, from, 'import', this.#conditions);
    if (!this.#followsTsconfig || !isProjectFile(importer)) return inPackages;
    const withPaths = resolve(specifier, importer, 'import');
    return withPaths === findInPackages(specifier, from, 'import', []) ? inPackages : withPaths;
  }
}
