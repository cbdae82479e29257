import path from 'node:path';
import type * as Acorn from 'acorn';
import { currentContext } from '../load/context.js';
import { readText, statOf } from '../load/files.js';
import { UserError } from '../model/errors.js';
import { SNAPSHOT_FOLDER } from '../model/snapshot.js';
import { CONFLICT_MARKER, templateLiteral, withLineEndsOf } from './print.js';

const VERSION = 1;
const HEADER = `// testsfor Snapshot v${VERSION}`;
const ANY_HEADER = /^\/\/ (\S+) Snapshot v(\d+).*/;

/** Where a test file's snapshots are kept. */
export function snapshotFileOf(testFile: string): string {
  return path.join(path.dirname(testFile), SNAPSHOT_FOLDER, `${path.basename(testFile)}.snap`);
}

function stringIn(node: Acorn.AnyNode): string | undefined {
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  const isPlain = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? node.quasis[0]!.value.cooked! : undefined;
}

/** The key and text of `exports[key] = text`. */
function entryIn(statement: Acorn.AnyNode): [string, string] | undefined {
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
    return undefined;
  const { left, right, operator } = statement.expression;
  if (left.type !== 'MemberExpression' || left.object.type !== 'Identifier' || left.object.name !== 'exports')
    return undefined;
  const [key, text] = [stringIn(left.property), stringIn(right)];
  if (key === undefined || text === undefined || operator !== '=') return undefined;
  // A text of several lines is stored with a line break before and after it.
  return [key, /^\n[^]*\n$/.test(text) ? text.slice(1, -1) : text];
}

/** The contents of a snapshot file, in the format of jest and vitest. The file is parsed, and never run. */
export class SnapshotFile {
  readonly entries = new Map<string, string>();
  readonly #source: string;
  readonly #header: string;

  /** Reads the file, if it exists. It throws a `UserError` for one that cannot be read whole. */
  constructor(readonly file: string) {
    this.#source = statOf(file) ? readText(file) : '';
    const [header = HEADER, writer, version] = ANY_HEADER.exec(this.#source) ?? [];
    this.#header = header;
    const conflict = CONFLICT_MARKER.exec(this.#source);
    if (conflict) {
      const line = this.#source.slice(0, conflict.index).split('\n').length;
      throw this.#refusal(line, 'has the markers of a merge conflict', 'Resolve the conflict');
    }
    if (writer !== undefined && Number(version) > VERSION)
      throw this.#refusal(1, `has version ${version} of the format`, 'Upgrade testsfor');
    for (const statement of this.#parse().body) {
      const entry = entryIn(statement);
      if (!entry) throw this.#refusal(statement.loc!.start.line, 'has something that is not a snapshot', 'Remove that');
      this.entries.set(...entry);
    }
  }

  /** Whether jest or vitest wrote it. Its other entries are then theirs, and are never obsolete to us. */
  get isForeign(): boolean {
    return this.#header !== HEADER;
  }

  toString(): string {
    const { compare } = new Intl.Collator('en', { numeric: true });
    const entries = [...this.entries]
      .sort(([a], [b]) => compare(a, b) || (a < b ? -1 : 1))
      .map(
        ([key, text]) =>
          `exports[${templateLiteral(key)}] = ${templateLiteral(text.includes('\n') ? `\n${text}\n` : text)};`,
      );
    return withLineEndsOf(this.#source, `${[this.#header, ...entries].join('\n\n')}\n`);
  }

  #parse(): Acorn.Program {
    const { parse } = require('acorn') as typeof Acorn;
    try {
      return parse(this.#source, { ecmaVersion: 'latest', locations: true });
    } catch (error) {
      const { message, loc } = error as Error & { loc?: Acorn.Position };
      throw this.#refusal(loc?.line ?? 1, `cannot be read: ${message.replace(/ \(\d+:\d+\)$/, '')}`, 'Fix it');
    }
  }

  #refusal(line: number, cause: string, fix: string): UserError {
    const name = `${currentContext().relative(this.file)}:${line}`;
    const message = `${name} ${cause}. ${fix}, or delete the file to take its snapshots again. It was not changed.`;
    return new UserError(message, { file: this.file, line });
  }
}
