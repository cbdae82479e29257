import type { Stats } from 'node:fs';
import path from 'node:path';
import type { Entry, Options } from 'fast-glob';
import { realFs } from '../model/real-fs.js';
import { withForwardSlashes } from '../model/windows-paths.js';
import { projectRoot } from './root.js';

export const { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, realpathSync, unlinkSync } =
  realFs;
const { chmodSync, renameSync, rmSync, writeFileSync } = realFs;
const { pid } = process;

/** Node's own options, from its command line and from the environment. */
export const NODE_FLAGS = `${process.execArgv.join(' ')} ${process.env['NODE_OPTIONS'] ?? ''}`;

const preservesLinks = /--preserve-symlinks(?!\S)/.test(NODE_FLAGS) || process.env['NODE_PRESERVE_SYMLINKS'] === '1';

/** The path by which Node knows an existing file or folder: the real one, except under `--preserve-symlinks`. */
export const modulePath = (file: string): string => (preservesLinks ? path.resolve(file) : realpathSync(file));

const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;
const SOURCE = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const NODE_MODULES = `${path.sep}node_modules${path.sep}`;
const OUR_FOLDERS = ['dist', 'bin'].map((name) => path.join(__dirname, '..', name) + path.sep);

/** `path.dirname` for a path that is absolute and normal. It is several times quicker. */
export function folderOf(file: string): string {
  const end = file.lastIndexOf(path.sep);
  return end > 'C:'.length ? file.slice(0, end) : path.dirname(file);
}

export function isTypeScript(file: string): boolean {
  return TYPESCRIPT.test(file);
}

export function isSource(file: string): boolean {
  return SOURCE.test(file);
}

/** Whether the file is a part of testsfor itself. */
export function isOurs(file: string): boolean {
  return OUR_FOLDERS.some((folder) => file.startsWith(folder));
}

/** Whether the file is the user's own. A project may itself lie in a `node_modules` folder. */
export function isProjectFile(file: string): boolean {
  if (!path.isAbsolute(file) || isOurs(file)) return false;
  const installedAt = file.lastIndexOf(NODE_MODULES);
  return installedAt === -1 || (installedAt < projectRoot().length && file.startsWith(projectRoot() + path.sep));
}

/** The files that a plug-in has turned into code. */
export const transformedFiles = new Set<string>();

/** Whether we compile and evaluate the file: the project's code, and package code that Node cannot load. */
export function isCompiled(file: string): boolean {
  if (!isSource(file)) return transformedFiles.has(file);
  return isProjectFile(file) || isTypeScript(file) || file.endsWith('.jsx');
}

/** A path's stats, or `undefined` on any error. */
export function statOf(file: string, stat: typeof statSync = statSync): Stats | undefined {
  try {
    return stat(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFolder(file: string): boolean {
  return statOf(file)?.isDirectory() === true;
}

/** Whether a path is the folder itself, or somewhere below it. */
export function isWithin(file: string, folder: string): boolean {
  return file === folder || file.startsWith(path.join(folder, path.sep));
}

/** The matches outside `node_modules`. Links are not followed, because fast-glob does not detect a cycle of them. */
export function glob(patterns: string | string[], options: Options & { objectMode: true }): Entry[];
export function glob(patterns: string | string[], options: Options): string[];
export function glob(patterns: string | string[], options: Options): unknown[] {
  const { sync } = require('fast-glob') as typeof import('fast-glob');
  return sync(
    [patterns].flat().map((pattern) => withForwardSlashes(pattern)),
    {
      ...options,
      ignore: ['**/node_modules/**'],
      followSymbolicLinks: false,
      fs: { readdirSync },
    },
  );
}

/** Writes a file atomically, and creates its folders. A file that exists keeps its mode, and a link stays one. */
export function writeWhole(given: string, text: string): void {
  const existing = statOf(given);
  const file = existing ? realpathSync(given) : given;
  const draft = `${file}.${pid}.tmp`;
  mkdirSync(path.dirname(file), { recursive: true });
  try {
    writeFileSync(draft, text);
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** A file's text in any encoding that tsc reads, with no byte-order mark. */
export function readText(file: string): string {
  const text = readFileSync(file, 'utf8');
  if (text.startsWith('\ufeff')) return text.slice(1);
  if (!text.startsWith('\ufffd\ufffd')) return text;
  const bytes = readFileSync(file);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff && bytes.length % 2 === 0) return bytes.swap16().toString('utf16le', 2);
  return text;
}
