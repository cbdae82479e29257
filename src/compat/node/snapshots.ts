import { strictEqual } from 'node:assert';
import vm from 'node:vm';
import { existsSync, readText, writeWhole } from '../../load/files.js';
import { UserError } from '../../model/errors.js';

interface SnapshotOptions {
  serializers?: Function[];
}

const { stringify } = JSON;
const ADVICE = 'Run with --update-snapshots to write it.';

const inTemplate = (text: string): string => text.replaceAll(/`|\$\{/g, '\\$&');

/** The snapshots of one test file. Node has no library for its format, and does not export its own code. */
export class Snapshots {
  serializers: Function[] = [(value: unknown) => stringify(value, null, 2)];
  pathOf = (file: string): string => `${file}.snapshot`;
  readonly #counts = new Map<string, number>();
  #entries: Record<string, string> | undefined;
  #isChanged = false;

  constructor(
    private readonly file: string,
    private readonly updates: boolean,
  ) {}

  match(testName: string, value: unknown, options?: SnapshotOptions): void {
    const count = (this.#counts.get(testName) ?? 0) + 1;
    this.#counts.set(testName, count);
    const [key, text] = [`${testName} ${count}`, `\n${this.#serialize(value, options)}\n`];
    const entries = (this.#entries ??= this.#read());
    if (this.updates) {
      this.#isChanged ||= entries[key] !== text;
      entries[key] = text;
    } else if (key in entries) strictEqual(text, entries[key]);
    else throw new UserError(`There is no snapshot '${key}'. ${ADVICE}`);
  }

  matchFile(value: unknown, file: string, options?: SnapshotOptions): void {
    const text = this.#serialize(value, options);
    if (this.updates) writeWhole(file, text);
    else if (existsSync(file)) strictEqual(text, readText(file));
    else throw new UserError(`There is no snapshot file ${file}. ${ADVICE}`);
  }

  /** Unlike Node, it keeps the entries that no test asked for, since not all tests may have run. */
  save(): void {
    if (!this.#isChanged) return;
    const lines = Object.entries(this.#entries!)
      .map(
        ([key, text]) => [inTemplate(stringify(key).slice(1, -1)), inTemplate(text.replaceAll('\\', '\\\\'))] as const,
      )
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, text]) => `exports[\`${key}\`] = \`${text}\`;\n`);
    writeWhole(this.pathOf(this.file), lines.join('\n'));
  }

  #serialize(value: unknown, { serializers = this.serializers }: SnapshotOptions = {}): string {
    return String(serializers.reduce((sofar, serialize) => serialize(sofar), value));
  }

  #read(): Record<string, string> {
    const [file, exports] = [this.pathOf(this.file), Object.create(null) as Record<string, string>];
    if (existsSync(file)) vm.runInNewContext(readText(file), { exports }, file);
    return exports;
  }
}
