import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { existsSync, isProjectFile, isWithin, realpathSync } from '../../load/files.js';
import { currentContext } from '../../load/context.js';
import { projectRoot } from '../../load/root.js';
import { patch } from '../../run/process/patches.js';
import type { Traces } from '../messages.js';

type Use = 'read' | 'write' | 'byFlags';

/** What each of fs's functions does to its first arguments. Its streams go through `open`, but too late to be traced. */
const USES: Record<string, Use[]> = {
  readFile: ['read'],
  readdir: ['read'],
  opendir: ['read'],
  exists: ['read'],
  createReadStream: ['read'],
  open: ['byFlags'],
  createWriteStream: ['write'],
  writeFile: ['write'],
  appendFile: ['write'],
  truncate: ['write'],
  utimes: ['write'],
  unlink: ['write'],
  rm: ['write'],
  rmdir: ['write'],
  rename: ['write', 'write'],
  copyFile: ['read', 'write'],
  cp: ['read', 'write'],
  link: ['read', 'write'],
  symlink: ['read', 'write'],
};

const { O_WRONLY, O_RDWR } = fs.constants;

function writesBy(flags: unknown): boolean {
  return typeof flags === 'number'
    ? (flags & (O_WRONLY | O_RDWR)) !== 0
    : typeof flags === 'string' && /[wa+]/.test(flags);
}

function pathFrom(given: unknown): string | undefined {
  if (given instanceof URL) return fileURLToPath(given);
  return typeof given === 'string' || Buffer.isBuffer(given) ? path.resolve(String(given)) : undefined;
}

const isInProject = (file: string): boolean => isWithin(file, projectRoot()) && isProjectFile(file);

/** The running test file, and the calling module, which may keep what it reads for other tests. */
function readers(): string[] {
  const files = [new CallSite().frames()[0]?.file, currentScope().owner?.file];
  return files.flatMap((file) => (file === undefined ? [] : path.resolve(projectRoot(), file)));
}

/** Starts to record which project files this process reads and writes. The returned function gives the record. */
export function traceFiles(): () => Traces {
  const reads = new Map<string, Set<string>>();
  const written = new Set<string>();
  let isNoting = false;

  function note(use: Use, [given, flags]: unknown[]): void {
    const file = pathFrom(given);
    if (file === undefined || !isInProject(file)) return;
    if (use === 'write' || (use === 'byFlags' && writesBy(flags))) written.add(file);
    else for (const reader of readers()) reads.set(reader, (reads.get(reader) ?? new Set<string>()).add(file));
  }

  function traced(original: Function, uses: Use[]): Function {
    const apply = (_: Function, self: unknown, args: unknown[]): unknown => {
      if (!isNoting) {
        isNoting = true;
        try {
          uses.forEach((use, index) => note(use, args.slice(index)));
        } catch {
          // fs itself reports a wrong argument.
        }
        isNoting = false;
      }
      return Reflect.apply(original, self, args);
    };
    return new Proxy(original, { apply });
  }

  for (const holder of [fs, fs.promises] as object[] as Record<string, Function>[]) {
    for (const key of Object.keys(USES).flatMap((name) => [name, `${name}Sync`])) {
      if (key in holder) patch(holder, key, (original) => traced(original, USES[key.replace(/Sync$/, '')]!));
    }
  }
  syncBuiltinESMExports();

  const lasting = (files: Iterable<string>): string[] =>
    [...files].flatMap((file) => (existsSync(file) ? realpathSync(file) : written.has(file) ? [] : file));
  return () => ({
    imports: [...currentContext().loader.importGraph()].flatMap(([file, used]) =>
      existsSync(file) ? [[file, [...used].filter(existsSync)]] : [],
    ),
    reads: [...reads].map(([reader, files]) => [reader, lasting(files)]),
    written: [...new Set([...written, ...lasting(written)])],
  });
}
