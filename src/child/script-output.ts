import { StringDecoder } from 'node:string_decoder';
import type { Entry } from '../model/result.js';
import { standardOutput } from '../report/output.js';
import { bailOutLine, TAP_HEADER, TapLevel } from '../report/tap/write.js';

/** A script's TAP, written as it happens so that a crash loses none. What the script prints becomes comments. */
export class ScriptOutput {
  readonly #output = standardOutput();
  readonly #tap: TapLevel;
  readonly #decoder = new StringDecoder();
  #partOfLine = '';

  /** `exact` is for a parent that is testsfor: failures then go as data, and it shows them as its own. */
  constructor(exact: boolean) {
    this.#tap = new TapLevel(this.#output.write, { exact });
    this.#output.write(TAP_HEADER);
    this.#output.flush();
    process.stdout.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.#print(typeof chunk === 'string' ? chunk : this.#decoder.write(chunk));
      const done = rest.at(-1);
      if (typeof done === 'function') process.nextTick(done);
      return true;
    };
    process.on('exit', () => this.#write(() => {}));
  }

  entry(entry: Entry): void {
    this.#write(() => this.#tap.entry(entry));
  }

  finish(bailedOut: string | undefined): void {
    this.#write(() => (bailedOut === undefined ? this.#tap.plan() : this.#output.write(bailOutLine(bailedOut))));
  }

  #print(text: string): void {
    const end = text.lastIndexOf('\n') + 1;
    if (end > 0) {
      this.#partOfLine += text.slice(0, end);
      this.#write(() => {});
    }
    this.#partOfLine += text.slice(end);
  }

  #write(lines: () => void): void {
    if (this.#partOfLine !== '') this.#tap.entry({ kind: 'stdout', text: this.#partOfLine });
    this.#partOfLine = '';
    lines();
    this.#output.flush();
  }
}
