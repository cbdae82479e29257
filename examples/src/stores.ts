import fs from 'node:fs';
import path from 'node:path';
import type { Sqlite } from './sqlite.js';

export interface Store {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
  delete(key: string): void;
  keys(): Iterable<string>;
}

/** Keeps each value in a file. The names are in hexadecimal, which every file system takes as it is. */
export class FolderStore implements Store {
  constructor(private readonly folder: string) {}

  #file(key: string): string {
    return path.join(this.folder, `${Buffer.from(key).toString('hex')}.txt`);
  }

  get(key: string): string | undefined {
    return fs.existsSync(this.#file(key)) ? fs.readFileSync(this.#file(key), 'utf8') : undefined;
  }

  set(key: string, value: string): void {
    fs.writeFileSync(this.#file(key), value);
  }

  delete(key: string): void {
    fs.rmSync(this.#file(key), { force: true });
  }

  keys(): string[] {
    return fs.readdirSync(this.folder).map((name) => Buffer.from(path.basename(name, '.txt'), 'hex').toString());
  }
}

/** Keeps each value in a row. */
export class SqliteStore implements Store {
  constructor(private readonly db: Sqlite) {
    db.query('CREATE TABLE IF NOT EXISTS store (key TEXT PRIMARY KEY, value TEXT)');
  }

  get(key: string): string | undefined {
    return this.db.query('SELECT value FROM store WHERE key = ?', key).map(String)[0];
  }

  set(key: string, value: string): void {
    this.db.query('INSERT OR REPLACE INTO store VALUES (?, ?)', key, value);
  }

  delete(key: string): void {
    this.db.query('DELETE FROM store WHERE key = ?', key);
  }

  keys(): string[] {
    return this.db.query('SELECT key FROM store').map(String);
  }
}
