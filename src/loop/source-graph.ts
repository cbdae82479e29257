import path from 'node:path';
import { glob, isFolder, isProjectFile, isSource, statOf } from '../load/files.js';
import { diskMap } from '../load/memo.js';
import { packageNameOf } from '../load/resolve/find-package.js';
import { isPathLike, pathOf, resolve } from '../load/resolve/resolve.js';
import { projectRoot } from '../load/root.js';
import { stampOf } from '../load/cache/stamp.js';
import { transformOf } from '../load/transform.js';
import { settingsOfFile } from '../load/tsconfig/tsconfig.js';
import { safely } from '../model/errors.js';
import { realPath } from '../plan/discover.js';
import { scanSource, type Scan } from './scan-source.js';

/** A source file, with what it leads to. */
export interface SourceNode extends Scan {
  /** The project files that it imports, or names by a relative path or an alias. */
  imports: Set<string>;
  /** The project files that it takes only types from. */
  types: Set<string>;
  /** The files and folders that its data comes from. */
  data: string[];
  /** The `stemOf` each path that it imports, found or not. */
  stems: Set<string>;
  /** Whether it imports a name that leads nowhere: an alias of a file that is gone, perhaps. */
  hasLostImport: boolean;
  /** The names of the installed packages that it imports. */
  packages: Set<string>;
}

/** A relative path, or what may be an alias: `#db`, `@/mail`, `src/mail`. A helper or a package may load it. */
const MAY_NAME_MODULE = /^(?:\.\.?\/.*|[#@~$][\w./-]*|\w[\w-]*\/[\w./-]*)\w$/;

/** Kept until the loader forgets the disk, since a file that comes or goes may change where an import leads. */
const known = diskMap<{ stamp: string; node: SourceNode }>();

/** What the files that one import could mean have in common: `a.js`, `a.ts` and `a/index.ts` are all `a`. */
export function stemOf(file: string): string {
  return file.replace(/\.(?:[cm]?[jt]s|[jt]sx|json)$/, '').replace(/[\\/](?:index)?$/, '');
}

// Here and below, a broken tsconfig or an unreadable file is for the run to report.
function filesFor(specifier: string, importer: string): string[] {
  const styles = isPathLike(specifier) ? (['import'] as const) : (['import', 'require'] as const);
  return styles.flatMap((style) => safely(() => resolve(specifier, importer, style)) ?? []);
}

/** A pattern stands for the folder that it starts in. */
function dataPlace(given: string): string {
  const whole = path.resolve(projectRoot(), given);
  return realPath(statOf(whole) ? whole : path.resolve(projectRoot(), given.replace(/[^/]*[*?{[].*/s, '')));
}

function jsxRuntimeOf(file: string): string[] {
  const source = file.endsWith('x') && safely(() => settingsOfFile(file).compile.jsx.importSource);
  return source ? [`${source}/jsx-runtime`] : [];
}

function readNode(file: string): SourceNode {
  const scan = scanSource(file);
  const own = (specifiers: string[]): Set<string> =>
    new Set(specifiers.flatMap((specifier) => filesFor(specifier, file)).filter(isProjectFile));
  const node: SourceNode = {
    ...scan,
    imports: own(scan.strings.filter((text) => MAY_NAME_MODULE.test(text))),
    types: own(scan.typeSpecifiers),
    data: scan.dataPaths.map(dataPlace),
    stems: new Set(),
    hasLostImport: false,
    packages: new Set(),
  };
  for (const specifier of [...scan.specifiers, ...jsxRuntimeOf(file)]) {
    if (/^(?:node:|data:|testsfor(?:\/|$))/.test(specifier)) continue;
    const found = filesFor(specifier, file);
    if (isPathLike(specifier)) node.stems.add(stemOf(safely(() => pathOf(specifier, path.dirname(file))) ?? ''));
    else if (found.length === 0) node.hasLostImport = true;
    for (const target of found) {
      if (isProjectFile(target)) node.imports.add(target);
      else if (!target.startsWith('node:')) node.packages.add(packageNameOf(specifier));
      node.stems.add(stemOf(target));
    }
  }
  return node;
}

function nodeOf(file: string): SourceNode {
  const stamp = stampOf(statOf(file));
  if (known.get(file)?.stamp !== stamp) known.set(file, { stamp, node: readNode(file) });
  return known.get(file)!.node;
}

/** The modules among data files, which may have imports of their own. */
function dataModules(place: string): string[] {
  if (!isFolder(place)) return [place];
  const options = { cwd: place, suppressErrors: true };
  return glob('**/*.{ts,mts,cts,js,mjs,cjs}', options).map((name) => path.join(place, name));
}

/** What some files lead to, found from their text and with nothing run. */
export class SourceGraph {
  readonly nodes = new Map<string, SourceNode>();
  readonly #importers = new Map<string, Set<string>>();

  /** `seen` is what a run found files to import or read, beyond what their text says. */
  constructor(entries: Iterable<string>, seen: ReadonlyMap<string, Iterable<string>> = new Map()) {
    const files = new Set(entries);
    for (const file of files) {
      const node = isSource(file) || safely(() => transformOf(file)) ? nodeOf(file) : undefined;
      if (node) this.nodes.set(file, node);
      // The watching process has no plug-ins, so there only `seen` has the imports of a component.
      const named = node ? [...node.imports, ...node.data.flatMap(dataModules)] : [];
      for (const used of [...named, ...(seen.get(file) ?? [])]) {
        files.add(used);
        this.#importers.set(used, (this.#importers.get(used) ?? new Set<string>()).add(file));
      }
    }
  }

  /** Every path that is imported or read. */
  get used(): Iterable<string> {
    return this.#importers.keys();
  }

  has(file: string): boolean {
    return this.nodes.has(file) || this.#importers.has(file);
  }

  /** The files whose node passes a test. */
  where(test: (node: SourceNode) => boolean): string[] {
    return [...this.nodes].flatMap(([file, node]) => (test(node) ? file : []));
  }

  /** These files, and all that lead to one of them. The search does not enter the files in `except`. */
  withImporters(files: Iterable<string>, except?: { has(file: string): boolean }): Set<string> {
    const reached = new Set([...files].filter((file) => !except?.has(file)));
    for (const file of reached)
      for (const importer of this.#importers.get(file) ?? []) if (!except?.has(importer)) reached.add(importer);
    return reached;
  }
}
