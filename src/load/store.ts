import path from 'node:path';
import { crc32 } from 'node:zlib';
import { existsSync, mkdirSync, readFileSync, statOf, writeFileSync } from './files.js';
import { foldersUpward, projectRoot } from './root.js';
import { stampOf } from './stamp.js';

let isOn = true;
let folder: string | undefined;
let version: string | undefined;
const unsaved = new Map<string, () => Buffer>();

/** Where testsfor keeps what it can work out again. The folder may not exist yet. */
export function cacheFolder(): string {
  const holder = [...foldersUpward(projectRoot())].find((above) => existsSync(path.join(above, 'node_modules')));
  return path.join(holder ?? projectRoot(), 'node_modules', '.cache', 'testsfor');
}

export function useStore(on: boolean): void {
  isOn = on;
  folder = undefined;
}

export function isStoreOn(): boolean {
  return isOn;
}

function fileFor(key: string): string {
  return path.join((folder ??= cacheFolder()), crc32(key).toString(36));
}

function label(key: string): Buffer {
  return Buffer.from(`${(version ??= stampOf(statOf(__filename)))} ${key}\0`);
}

export function readStored(key: string): Buffer | undefined {
  if (!isOn) return undefined;
  try {
    const bytes = readFileSync(fileFor(key));
    const expected = label(key);
    if (bytes.readUInt32LE(0) !== crc32(bytes.subarray(4))) return undefined;
    return expected.equals(bytes.subarray(4, 4 + expected.length)) ? bytes.subarray(4 + expected.length) : undefined;
  } catch {
    return undefined;
  }
}

export function store(key: string, contents: () => Buffer): void {
  if (isOn) unsaved.set(key, contents);
}

export function saveStore(): void {
  try {
    if (unsaved.size > 0) mkdirSync((folder ??= cacheFolder()), { recursive: true });
    for (const [key, contents] of unsaved) {
      const bytes = Buffer.concat([Buffer.alloc(4), label(key), contents()]);
      bytes.writeUInt32LE(crc32(bytes.subarray(4)));
      writeFileSync(fileFor(key), bytes);
    }
  } catch {
    // A cache that cannot be written only costs time.
  }
  unsaved.clear();
}
