import type { DiffLine } from '../model/result.js';
import { plural } from '../model/text.js';
import type { Hunk } from './align.js';
import { limits, more } from './limits.js';

/** How the hunks of one sequence are written. */
export interface HunkWriter {
  noun: string;
  indent: string;
  /** Writes an item that both sides have. `index` is its position on the got side. */
  same(index: number): void;
  /** Writes a hunk that differs, as far as there is room. Returns how many of its items were left out. */
  changed(hunk: Hunk): number;
}

/** The lines of a diff, up to its limit. */
export class DiffLines {
  readonly lines: DiffLine[] = [];
  readonly limits = limits();

  get room(): number {
    return Math.max(0, this.limits.diffLines - this.lines.length);
  }

  add(side: DiffLine['side'], text: string, span?: [number, number]): void {
    this.lines.push(span ? { side, text, span } : { side, text });
  }

  /** Writes what differs, with a few equal items around it. */
  addHunks(hunks: readonly Hunk[], writer: HunkWriter): void {
    let leftOut = 0;
    for (const [index, hunk] of hunks.entries()) {
      const isFull = leftOut > 0 || this.room === 0;
      if (!hunk.same) leftOut += isFull ? Math.max(hunk.gotCount, hunk.expectedCount) : writer.changed(hunk);
      else if (!isFull) this.#addFolded(hunk, index > 0, index < hunks.length - 1, writer);
    }
    if (leftOut > 0) this.add('gap', `${writer.indent}${more(leftOut, writer.noun)} that may differ`);
  }

  #addFolded({ got, gotCount }: Hunk, follows: boolean, precedes: boolean, writer: HunkWriter): void {
    const head = follows ? this.limits.context : 0;
    const tail = precedes ? this.limits.context : 0;
    const folded = gotCount - head - tail;
    for (let index = 0; index < gotCount; index++) {
      if (index === head && folded > 1) {
        this.add('gap', `${writer.indent}… ${plural(folded, `equal ${writer.noun}`)}`);
        index += folded - 1;
      } else writer.same(got + index);
    }
  }
}
