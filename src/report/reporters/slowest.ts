import type { TestResult } from '../../model/result.js';
import type { Style } from '../style.js';
import { durationText, visible } from '../text.js';

const KEPT = 10;

/** Keeps the slowest tests of a run. */
export class Slowest {
  readonly #tests: { fullName: string; duration: number }[] = [];

  add({ fullName, duration, status }: TestResult): void {
    if (status === 'skipped' || duration <= (this.#tests[KEPT - 1]?.duration ?? -1)) return;
    this.#tests.push({ fullName, duration });
    this.#tests.sort((a, b) => b.duration - a.duration).splice(KEPT);
  }

  lines(style: Style): string[] {
    const rows = this.#tests.map((test) => `${durationText(test.duration).padStart(10)}  ${visible(test.fullName)}`);
    return rows.length === 0 ? [] : [style.dim('Slowest tests:'), ...rows];
  }
}
