import { realFs } from '../../model/real-fs.js';
import { crc32 } from 'node:zlib';

// A pack is written once and never changed. It holds the records, an index of [hash, offset, length] sorted by hash,
// and their count. Each record has its own checksum, so one that is cut short or damaged is just not there.

const { closeSync, fstatSync, openSync, readSync, writeFileSync } = realFs;

const COLUMNS = 3;
const WORD = 4;
const BATCH = 1 << 18;
/** Files load in about the order of their records, so one read serves several. */
const READ_AHEAD = 1 << 16;
const NOTHING = Buffer.alloc(0);

/** One thing in the cache. */
export interface Item {
  key: string;
  /** The file that it is about: the item is dropped some time after that has gone. */
  owner: string;
  contents: Buffer;
}

function encode({ key, owner, contents }: Item): Buffer {
  const record = Buffer.concat([Buffer.from(`0000${key}\0${owner === key ? '' : owner}\0`), contents]);
  record.writeUInt32LE(crc32(record.subarray(WORD)));
  return record;
}

function decode(record: Buffer): Item | undefined {
  if (record.length < WORD || record.readUInt32LE(0) !== crc32(record.subarray(WORD))) return undefined;
  const keyEnd = record.indexOf(0, WORD);
  const ownerEnd = record.indexOf(0, keyEnd + 1);
  const key = record.toString('utf8', WORD, keyEnd);
  return { key, owner: record.toString('utf8', keyEnd + 1, ownerEnd) || key, contents: record.subarray(ownerEnd + 1) };
}

export function hashOfKey(key: string): number {
  return crc32(key);
}

export function writePack(file: string, items: Iterable<Item>): void {
  const descriptor = openSync(file, 'wx');
  const rows: [hash: number, offset: number, length: number][] = [];
  const batch: Uint8Array[] = [];
  let [written, offset] = [0, 0];
  const flush = (): void => writeFileSync(descriptor, Buffer.concat(batch.splice(0)));
  try {
    for (const item of items) {
      const record = encode(item);
      rows.push([hashOfKey(item.key), offset, record.length]);
      batch.push(record);
      offset += record.length;
      if (offset - written < BATCH) continue;
      flush();
      written = offset;
    }
    batch.push(new Uint8Array(Uint32Array.from([...rows.sort(([a], [b]) => a - b).flat(), rows.length]).buffer));
    flush();
  } finally {
    closeSync(descriptor);
  }
}

/**
 * An open pack. Only its index is read until a record is asked for, and what it gives is good until its next read.
 * One that cannot be read is empty.
 */
export class Pack {
  size = 0;
  #descriptor: number | undefined;
  #index = new Uint32Array(0);
  // Every read goes to the same memory: fresh pages for thousands of records cost more than reading them does.
  #window = NOTHING;
  #windowStart = 0;
  #windowEnd = 0;

  constructor(readonly file: string) {
    try {
      this.#descriptor = openSync(file, 'r');
      this.size = fstatSync(this.#descriptor).size;
    } catch {
      return;
    }
    const wordsBefore = (end: number, count: number): Uint32Array<ArrayBuffer> =>
      new Uint32Array(new Uint8Array(this.#read(end - count * WORD, count * WORD)).buffer);
    this.#index = wordsBefore(this.size - WORD, (wordsBefore(this.size, 1)[0] ?? 0) * COLUMNS);
  }

  #read(offset: number, length: number): Buffer {
    if (offset < 0 || offset + length > this.size) return NOTHING;
    if (offset < this.#windowStart || offset + length > this.#windowEnd) this.#fill(offset, length);
    const start = offset - this.#windowStart;
    return offset + length <= this.#windowEnd ? this.#window.subarray(start, start + length) : NOTHING;
  }

  #fill(offset: number, length: number): void {
    const wanted = Math.max(length, READ_AHEAD);
    this.#windowStart = this.#windowEnd = offset;
    try {
      if (this.#window.length < wanted) this.#window = Buffer.allocUnsafeSlow(wanted);
      this.#windowEnd += readSync(this.#descriptor!, this.#window, 0, wanted, offset);
    } catch {
      // It reads as nothing.
    }
  }

  #itemAt(position: number): Item | undefined {
    return decode(this.#read(this.#index[position + 1]!, this.#index[position + 2]!));
  }

  #positionOf(hash: number): number {
    let low = 0;
    let high = this.#index.length / COLUMNS;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#index[middle * COLUMNS]! < hash) low = middle + 1;
      else high = middle;
    }
    return low * COLUMNS;
  }

  /** A quick guess, from the index alone. */
  mayHave(hash: number): boolean {
    return this.#index[this.#positionOf(hash)] === hash;
  }

  get(key: string, hash: number): Buffer | undefined {
    for (let position = this.#positionOf(hash); this.#index[position] === hash; position += COLUMNS) {
      const item = this.#itemAt(position);
      if (item?.key === key) return item.contents;
    }
    return undefined;
  }

  *items(): Generator<Item> {
    const positions = Array.from({ length: this.#index.length / COLUMNS }, (_, row) => row * COLUMNS);
    for (const position of positions.sort((a, b) => this.#index[a + 1]! - this.#index[b + 1]!)) {
      const item = this.#itemAt(position);
      if (item) yield item;
    }
  }

  close(): void {
    try {
      if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    } catch {
      // A test has closed it.
    }
  }
}
