import type { DiffLine } from '../model/result.js';
import { plural } from '../model/text.js';
import type { Run } from './align.js';
import { limits, more } from './limits.js';

/** How the runs of one sequence are written. */
export interface RunWriter {
  noun: string;
  indent: string;
  /** Writes the got item at an index, which both sides have. */
  same(index: number): void;
  /** Writes a run that differs, as far as there is room. Returns how many of its items were left out. */
  changed(run: Run): number;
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

  /** Writes what differs, with a little of what is equal round it. */
  addRuns(runs: readonly Run[], writer: RunWriter): void {
    let leftOut = 0;
    for (const [index, run] of runs.entries()) {
      const isFull = leftOut > 0 || this.room === 0;
      if (!run.same) leftOut += isFull ? Math.max(run.gotCount, run.expectedCount) : writer.changed(run);
      else if (!isFull) this.#addFolded(run, index > 0, index < runs.length - 1, writer);
    }
    if (leftOut > 0) this.add('gap', `${writer.indent}${more(leftOut, writer.noun)} that may differ`);
  }

  #addFolded({ got, gotCount }: Run, follows: boolean, precedes: boolean, writer: RunWriter): void {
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
