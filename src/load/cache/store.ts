import path from 'node:path';
import { crc32 } from 'node:zlib';
import { existsSync, mkdirSync, readdirSync, statOf, unlinkSync } from '../files.js';
import { hashOfKey, Pack, writePack, type Item } from './pack.js';
import { foldersUpward, projectRoot } from '../root.js';
import { stampOf, wallClock } from './stamp.js';

// Each save adds a pack of its own, so runs at the same time need no lock. Whoever reads an item checks that it is
// still true; the store only promises to give back what was once put under that key.

const { random } = Math;

const MOST_PACKS = 8;
const TOOLS = ['@swc', path.join('get-tsconfig', 'package.json')];

let isOn = true;
let version: string | undefined;
/** Newest first. */
let packs: Pack[] | undefined;
const unsaved = new Map<string, { owner: string; contents(): Buffer }>();

/** Where testsfor keeps what it can work out again. The folder may not exist yet. */
export function cacheFolder(): string {
  const holder = [...foldersUpward(projectRoot())].find((above) => existsSync(path.join(above, 'node_modules')));
  return path.join(holder ?? projectRoot(), 'node_modules', '.cache', 'testsfor');
}

/** How the names of our packs end. It changes whenever testsfor or one of its tools is built or installed. */
function ending(): string {
  const stampOfTool = (tool: string): string => {
    const places = [...foldersUpward(__dirname)].map((above) => path.join(above, 'node_modules', tool));
    return stampOf(statOf(places.find((place) => existsSync(place)) ?? ''));
  };
  return (version ??= `.${crc32([stampOf(statOf(__filename)), ...TOOLS.map(stampOfTool)].join()).toString(36)}.pack`);
}

function packFiles(): string[] {
  try {
    const folder = cacheFolder();
    return readdirSync(folder).flatMap((name) => (name.endsWith('.pack') ? [path.join(folder, name)] : []));
  } catch {
    return [];
  }
}

function openPacks(): Pack[] {
  if (!isOn) return [];
  return (packs ??= packFiles()
    .filter((file) => file.endsWith(ending()))
    .sort()
    .reverse()
    .map((file) => new Pack(file)));
}

function closePacks(): void {
  for (const pack of packs ?? []) pack.close();
  packs = undefined;
}

export function useStore(on: boolean): void {
  isOn = on;
  closePacks();
}

export function isStoreOn(): boolean {
  return isOn;
}

export function mayBeStored(key: string): boolean {
  const hash = hashOfKey(key);
  return openPacks().some((pack) => pack.mayHave(hash));
}

/** The bytes are good only until the next read. */
export function readStored(key: string): Buffer | undefined {
  const hash = hashOfKey(key);
  for (const pack of openPacks()) {
    const contents = pack.get(key, hash);
    if (contents) return contents;
  }
  return undefined;
}

/** Notes something for the next save. It is kept for as long as the path `owner` exists. */
export function store(key: string, owner: string, contents: () => Buffer): void {
  if (isOn) unsaved.set(key, { owner, contents });
}

function addPack(items: Iterable<Item>): void {
  const folder = cacheFolder();
  const newest = parseInt(path.basename(openPacks()[0]?.file ?? '0'), 10) || 0;
  const order = String(Math.max(wallClock(), newest + 1)).padStart(15, '0');
  mkdirSync(folder, { recursive: true });
  writePack(path.join(folder, `${order}-${random().toString(36).slice(2)}${ending()}`), items);
  closePacks();
}

function remove(file: string): void {
  try {
    unlinkSync(file);
  } catch {
    // Another run was quicker.
  }
}

function* liveItems(newestFirst: Pack[]): Generator<Item> {
  const seen = new Set<string>();
  for (const pack of newestFirst) {
    for (const item of pack.items()) {
      if (!seen.has(item.key) && existsSync(item.owner)) yield item;
      seen.add(item.key);
    }
  }
}

function* unsavedItems(): Generator<Item> {
  for (const key of [...unsaved.keys()].sort()) {
    const { owner, contents } = unsaved.get(key)!;
    yield { key, owner, contents: contents() };
  }
}

/** Joins packs when there are many, or much in them is likely to be dead. A big old one is left alone if it can be. */
function compact(): void {
  const all = openPacks();
  const oldest = all.at(-1)?.size ?? 0;
  const newer = all.reduce((sum, pack) => sum + pack.size, 0) - oldest;
  if (all.length <= MOST_PACKS && (all.length < 3 || newer < 2 * oldest)) return;
  const joined = newer < oldest / 2 ? all.slice(0, -1) : all;
  addPack(liveItems(joined));
  for (const { file } of joined) remove(file);
}

export function saveStore(): void {
  if (!isOn || unsaved.size === 0) return;
  try {
    addPack(unsavedItems());
    for (const file of packFiles()) if (!file.endsWith(ending())) remove(file);
    compact();
  } catch {
    // A cache that cannot be written only costs time.
  }
  unsaved.clear();
}
