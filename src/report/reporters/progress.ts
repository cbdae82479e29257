import type { RunEvent } from '../../model/event.js';
import { clearTimeout, now, setTimeout } from '../../model/originals.js';
import type { Style } from '../style.js';
import { visible } from '../text.js';

const ERASE_LINE = '\r\x1b[K';
const TICK_MS = 100;
// A test may block the thread, so its name is drawn before it starts; only a run this large skips frames.
const MOST_DRAWN_TESTS = 5000;
const FRAME_MS = 15;
const BAR_WIDTH = 20;

// A non-Latin character may take two cells. Guessing too wide is harmless; too narrow wraps the line.
function endThatFits(text: string, cells: number): string {
  const characters = Array.from(text);
  let start = characters.length;
  for (let used = 1; start > 0; start--) {
    used += characters[start - 1]! > '\u02ff' ? 2 : 1;
    if (used > cells) break;
  }
  return (start > 0 && cells > 0 ? '…' : '') + characters.slice(start).join('');
}

/** The last line of a terminal: how far the run is, and which test is running. Other text goes above it. */
export class Progress {
  readonly #running = new Map<string, { name: string; suite: string; since: number }>();
  /** The suites whose results are coming in, outermost first. */
  readonly #open: string[] = [];
  #total = 0;
  #jobs = 1;
  #started = 0;
  #done = 0;
  #failed = 0;
  #drawnAt = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly write: (text: string) => void,
    private readonly columns: () => number,
    private readonly style: Style,
  ) {}

  onEvent(event: RunEvent): void {
    if (event.type === 'run:start') ({ tests: this.#total, jobs: this.#jobs } = event.run);
    else if (event.type === 'run:plan') this.#total = event.tests;
    else if (event.type === 'suite:start') this.#open.push(event.suite.fullName);
    else if (event.type === 'suite:end') this.#open.pop();
    else if (event.type === 'test:start') {
      this.#started++;
      this.#running.set(event.test.id, { name: event.test.fullName, suite: event.test.suite, since: now() });
      if (this.#total <= MOST_DRAWN_TESTS || now() - this.#drawnAt > FRAME_MS) this.print('');
    } else if (event.type === 'test:end') {
      this.#running.delete(event.result.id);
      this.#done++;
      if (event.result.status === 'failed') this.#failed++;
    }
  }

  /** Writes whole lines above the progress line. */
  print(text: string): void {
    this.write(ERASE_LINE + text + this.#line());
    this.#drawnAt = now();
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.print('');
    }, TICK_MS).unref();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.write(ERASE_LINE);
  }

  // A worker's results are held until earlier classes end, so the number of starts measures progress better.
  get #finished(): number {
    return this.#jobs > 1 ? Math.max(this.#done, this.#started - this.#jobs) : this.#done;
  }

  #line(): string {
    const { style } = this;
    const width = this.columns() - 1;
    const count = `${this.#finished}/${this.#total}`;
    const failed = this.#failed > 0 ? ` ${this.#failed} failed` : '';
    const all = [...this.#running.values()];
    const running = all.findLast(({ suite }) => suite === this.#open.at(-1)) ??
      all.at(-1) ?? { name: '', since: now() };
    const seconds = Math.floor((now() - running.since) / 1000);
    const wait = seconds > 0 ? ` ${seconds} s` : '';
    const hasBar = width >= 70;
    const room = width - (hasBar ? BAR_WIDTH + 1 : 0) - count.length - failed.length - wait.length - 1;
    if (room < 0) return '';
    const name = endThatFits(visible(running.name).replaceAll('\t', ' '), room);
    return `${hasBar ? `${this.#bar()} ` : ''}${count}${style.red(failed)} ${style.dim(name)}${style.yellow(wait)}`;
  }

  #bar(): string {
    const filled = Math.min(BAR_WIDTH, Math.floor((BAR_WIDTH * this.#finished) / (this.#total || 1)));
    const paint = this.#failed > 0 ? this.style.red : this.style.green;
    return paint('━'.repeat(filled)) + this.style.dim('─'.repeat(BAR_WIDTH - filled));
  }
}
