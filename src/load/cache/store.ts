import path from 'node:path';
import { crc32 } from 'node:zlib';
import { existsSync, mkdirSync, readdirSync, statOf, unlinkSync } from '../files.js';
import { activeProject, foldersUpward, type Project } from '../root.js';
import { hashOfKey, Pack, writePack, type Item } from './pack.js';
import { stampOf, wallClock } from './stamp.js';

const { random } = Math;

const MOST_PACKS = 8;
const MOST_UNSAVED = 400;
const TOOLS = ['@swc', path.join('get-tsconfig', 'package.json')];

/** How the names of our packs end. It changes whenever testsfor or one of its tools is built or installed. */
function packEnding(): string {
  const stampOfTool = (tool: string): string => {
    const places = [...foldersUpward(__dirname)].map((above) => path.join(above, 'node_modules', tool));
    return stampOf(statOf(places.find((place) => existsSync(place)) ?? ''));
  };
  return `.${crc32([stampOf(statOf(__filename)), ...TOOLS.map(stampOfTool)].join()).toString(36)}.pack`;
}

function remove(file: string): void {
  try {
    unlinkSync(file);
  } catch {
    // Another run removed it first.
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

/**
 * A project's cache on disk. Each save adds a pack of its own, so concurrent runs need no lock. It returns whatever was
 * once stored under a key: the caller must check that it is still valid.
 */
export class CacheStore {
  readonly #unsaved = new Map<string, { owner: string; contents(): Buffer }>();
  #ending: string | undefined;
  /** Newest first. */
  #packs: Pack[] | undefined;

  constructor(private readonly project: Project) {}

  get isOn(): boolean {
    return this.project.settings.cache;
  }

  /** It may not exist yet. */
  get folder(): string {
    const { root } = this.project;
    const holder = [...foldersUpward(root)].find((above) => existsSync(path.join(above, 'node_modules')));
    return path.join(holder ?? root, 'node_modules', '.cache', 'testsfor');
  }

  /** Whether no earlier run has left anything, or the cache is off. */
  get isEmpty(): boolean {
    return this.#open().length === 0;
  }

  /** A quick guess, which reads no record. */
  mayHave(key: string): boolean {
    const hash = hashOfKey(key);
    return this.#open().some((pack) => pack.mayHave(hash));
  }

  /** The bytes are valid only until the next read. */
  get(key: string): Buffer | undefined {
    const hash = hashOfKey(key);
    for (const pack of this.#open()) {
      const contents = pack.get(key, hash);
      if (contents) return contents;
    }
    return undefined;
  }

  /** Adds something to the next save. It is kept for as long as the path `owner` exists. */
  set(key: string, owner: string, contents: () => Buffer): void {
    if (this.isOn) this.#unsaved.set(key, { owner, contents });
  }

  /** Whether the value of this key waits for the next save. */
  isUnsaved(key: string): boolean {
    return this.#unsaved.has(key);
  }

  /** Saves early if much is waiting, since each item keeps its source in memory. */
  saveIfLarge(): void {
    if (this.#unsaved.size >= MOST_UNSAVED) this.save();
  }

  save(): void {
    if (!this.isOn || this.#unsaved.size === 0) return;
    try {
      this.#addPack(this.#unsavedItems());
      for (const file of this.#packFiles()) if (!file.endsWith(this.#ending!)) remove(file);
      this.#compact();
    } catch {
      // A cache that cannot be written only costs time.
    }
    this.#unsaved.clear();
  }

  /** Closes the packs, so that the next read also finds those that other processes have added. */
  close(): void {
    for (const pack of this.#packs ?? []) pack.close();
    this.#packs = undefined;
  }

  #packFiles(): string[] {
    try {
      const { folder } = this;
      return readdirSync(folder).flatMap((name) => (name.endsWith('.pack') ? [path.join(folder, name)] : []));
    } catch {
      return [];
    }
  }

  #open(): Pack[] {
    if (!this.isOn) return [];
    const ending = (this.#ending ??= packEnding());
    return (this.#packs ??= this.#packFiles()
      .filter((file) => file.endsWith(ending))
      .sort()
      .reverse()
      .map((file) => new Pack(file)));
  }

  #addPack(items: Iterable<Item>): void {
    const { folder } = this;
    const newest = parseInt(path.basename(this.#open()[0]?.file ?? '0'), 10) || 0;
    const order = String(Math.max(wallClock(), newest + 1)).padStart(15, '0');
    mkdirSync(folder, { recursive: true });
    writePack(path.join(folder, `${order}-${random().toString(36).slice(2)}${this.#ending}`), items);
    this.close();
  }

  *#unsavedItems(): Generator<Item> {
    for (const key of [...this.#unsaved.keys()].sort()) {
      const { owner, contents } = this.#unsaved.get(key)!;
      yield { key, owner, contents: contents() };
    }
  }

  /** Merges packs when there are many, or much in them is likely to be outdated. It spares a large old one if it can. */
  #compact(): void {
    const all = this.#open();
    const oldest = all.at(-1)?.size ?? 0;
    const newer = all.reduce((sum, pack) => sum + pack.size, 0) - oldest;
    if (all.length <= MOST_PACKS && (all.length < 3 || newer < 2 * oldest)) return;
    const merged = newer < oldest / 2 ? all.slice(0, -1) : all;
    this.#addPack(liveItems(merged));
    for (const { file } of merged) remove(file);
  }
}

export const cacheStore = (): CacheStore => activeProject().part(CacheStore);

/** Where testsfor keeps what it can work out again. */
export const cacheFolder = (): string => cacheStore().folder;
