import path from 'node:path';
import { isOurs, isSource, isTypeScript } from './files.js';

const NODE_MODULES = `${path.sep}node_modules${path.sep}`;

/** The project's root folder, and the questions about paths that depend on it. */
export class ProjectPaths {
  readonly #prefix: string;

  constructor(readonly root: string) {
    this.#prefix = root + path.sep;
  }

  /** A path as results show it: relative to the root, with forward slashes. */
  relative(file: string): string {
    const isBelow = file.startsWith(this.#prefix) && !file.includes(`${path.sep}.`, this.root.length);
    const relative = isBelow ? file.slice(this.#prefix.length) : path.relative(this.root, this.absolute(file));
    return path.sep === '/' ? relative : relative.replaceAll(path.sep, '/');
  }

  absolute(file: string): string {
    return path.resolve(this.root, file);
  }

  /** Whether the file is the user's own. The project may itself be inside a `node_modules` folder. */
  isProjectFile(file: string): boolean {
    if (!path.isAbsolute(file) || isOurs(file)) return false;
    const installedAt = file.lastIndexOf(NODE_MODULES);
    return installedAt === -1 || (installedAt < this.root.length && file.startsWith(this.#prefix));
  }

  /** Whether we compile and evaluate the file: the project's code, and package code that Node cannot load. */
  isCompiled(file: string): boolean {
    return isSource(file) && (this.isProjectFile(file) || isTypeScript(file) || file.endsWith('.jsx'));
  }
}
