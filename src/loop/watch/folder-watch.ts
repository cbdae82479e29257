import fs from 'node:fs';
import path from 'node:path';
import { isWithin, lstatSync, readdirSync, statOf } from '../../load/files.js';

/** What happened to a file. */
export interface Change {
  /** Whether it appeared or vanished. */
  isStructural: boolean;
  /** When, on the wall clock. */
  time: number;
}

/** The limit for a recursive watch. Folders that tests are known to use are watched even past it. */
const MOST_FOLDERS = 5000;

/** How far a file's time may lag behind the clock. */
const TICK = 10;

const isSkipped = (name: string): boolean => name === 'node_modules' || name.startsWith('.');
const stampOf = ({ ino, size, mtimeMs }: fs.Stats): string => `${ino} ${size} ${mtimeMs}`;

interface Folder {
  watcher: fs.FSWatcher;
  isDeep: boolean;
  stamps: Map<string, string>;
}

/**
 * Watches folders, not files, so that a save by rename is seen as any other. Node's own recursive watch would enter
 * node_modules, and on Linux follows files. For 4,000 files, chokidar takes ten times the CPU time to start.
 */
export class FolderWatch {
  readonly #folders = new Map<string, Folder>();
  /** For each file that has been touched, its stamp when changes were last taken, and when it was touched. */
  readonly #touched = new Map<string, { before: string | undefined; time: number }>();
  #hasWarned = false;

  constructor(
    private readonly onTouch: () => void,
    private readonly warn: (message: string) => void,
  ) {}

  /** Starts to watch a folder and, if `isDeep`, those in it. The files that are there now are no change. */
  add(folder: string, isDeep: boolean): void {
    if (!this.#folders.has(folder)) this.#enter(folder, isDeep, false);
  }

  /** Whether a touched file is gone or empty, as it is halfway through a save. */
  get seemsMidSave(): boolean {
    return [...this.#touched].some(([file, { before }]) => before !== undefined && !statOf(file)?.size);
  }

  /** What has changed since the last call. */
  take(): Map<string, Change> {
    const changes = new Map<string, Change>();
    for (const [file, { before, time }] of this.#touched) {
      const now = this.#folders.get(path.dirname(file))?.stamps.get(file);
      if (now !== before) changes.set(file, { isStructural: now === undefined || before === undefined, time });
    }
    this.#touched.clear();
    return changes;
  }

  /** Forgets the changes to these files and folders, including those whose events have not arrived yet. */
  accept(places: readonly string[]): void {
    const all = new Set(places);
    for (const place of all) if (this.#folders.has(path.dirname(place))) this.#check(place);
    const isAccepted = (file: string): boolean =>
      all.has(file) || (path.dirname(file) !== file && isAccepted(path.dirname(file)));
    for (const file of this.#touched.keys()) if (isAccepted(file)) this.#touched.delete(file);
  }

  close(): void {
    for (const { watcher } of this.#folders.values()) watcher.close();
    this.#folders.clear();
  }

  #enter(start: string, isDeep: boolean, isChange: boolean): void {
    const queue = [start];
    for (const folder of queue) {
      for (const entry of this.#open(folder, isDeep)) {
        const file = path.join(folder, entry.name);
        if (!entry.isDirectory()) this.#note(file, statOf(file), isChange);
        else if (isDeep && !isSkipped(entry.name) && !this.#folders.has(file)) {
          if (this.#folders.size + queue.length < MOST_FOLDERS) queue.push(file);
        }
      }
    }
  }

  #open(folder: string, isDeep: boolean): fs.Dirent[] {
    try {
      const watcher = fs.watch(folder, (_event, name) => this.#onEvent(folder, name)).on('error', () => {});
      this.#folders.set(folder, { watcher, isDeep, stamps: new Map() });
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if ((code !== 'ENOSPC' && code !== 'EMFILE') || this.#hasWarned) return [];
      this.#hasWarned = true;
      this.warn(`Some saves will go unnoticed until the system allows more file watchers. ${message}`);
      return [];
    }
  }

  #onEvent(folder: string, name: string | null): void {
    // With no name, or when the folder itself has gone, all of it has to be looked at.
    if (name === null || (name === path.basename(folder) && !statOf(folder))) this.#check(folder);
    else this.#check(path.join(folder, name));
    if (this.#touched.size > 0) this.onTouch();
  }

  #check(place: string): void {
    const known = this.#folders.get(place);
    const isFolder = statOf(place, lstatSync)?.isDirectory();
    // It may be a new folder with the old name, which the old watcher does not see.
    if (known) this.#leave(place);
    this.#note(place, isFolder ? undefined : statOf(place), true);
    const isWanted = this.#folders.get(path.dirname(place))?.isDeep && !isSkipped(path.basename(place));
    if (isFolder && (known || isWanted)) this.#enter(place, known?.isDeep ?? true, true);
  }

  #leave(top: string): void {
    for (const [folder, { watcher, stamps }] of this.#folders) {
      if (!isWithin(folder, top)) continue;
      for (const file of stamps.keys()) this.#note(file, undefined, true);
      watcher.close();
      this.#folders.delete(folder);
    }
  }

  #note(file: string, stats: fs.Stats | undefined, isChange: boolean): void {
    const stamps = this.#folders.get(path.dirname(file))?.stamps;
    const [before, now] = [stamps?.get(file), stats?.isFile() ? stampOf(stats) : undefined];
    if (!stamps || before === now) return;
    if (now === undefined) stamps.delete(file);
    else stamps.set(file, now);
    const time = Math.min(Date.now(), (stats?.ctimeMs ?? Infinity) + TICK);
    if (isChange) this.#touched.set(file, { before, ...this.#touched.get(file), time });
  }
}
