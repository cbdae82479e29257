import { lastName, stringOf, type Node, type Span } from '../load/compile/node.js';
import { parseTree } from '../load/compile/read-uses.js';
import type { Tree } from '../load/compile/tree.js';
import { currentContext } from '../load/context.js';
import { readFileSync } from '../load/files.js';
import { UserError } from '../model/errors.js';
import type { Place } from '../model/result.js';
import type { InlineCall } from '../model/snapshot.js';
import { inlineLiteral } from './inline-text.js';
import { withLineEndsOf } from './print.js';

const NAME = 'inlineSnapshotOk';
const BYTE_ORDER_MARK = '\ufeff';

function isPlainText(node: Node): boolean {
  return stringOf(node) !== undefined || (node.type === 'Identifier' && node.value === 'undefined');
}

/** A source file, and the calls of `inlineSnapshotOk` in it. */
export class InlineSource {
  readonly #mark: string;
  readonly #text: string;
  readonly #tree: Tree;
  readonly #calls: Node[] = [];

  constructor(private readonly file: string) {
    const bytes = readFileSync(file);
    const text = bytes.toString();
    if (!bytes.equals(Buffer.from(text))) throw this.#refusal('the file is not UTF-8. Save it as UTF-8');
    this.#mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
    this.#text = text.slice(this.#mark.length);
    this.#tree = parseTree(this.#text, file);
    const names = new Set([NAME]);
    this.#tree.walk('all', (node) => {
      if (node.type === 'ImportSpecifier' && node.imported?.value === NAME) names.add(node.local.value);
      if (node.type === 'CallExpression' && !node.callee!.callee && names.has(lastName(node.callee)!))
        this.#calls.push(node);
    });
  }

  /** The call that a stack frame points at. It throws a `UserError` if its text cannot be written. */
  callAt({ line, column = 0 }: Place): InlineCall {
    const index = this.#calls.findLastIndex(({ callee }) => {
      const lines = this.#tree.linesOf(callee!);
      const hasStarted = line! > lines.line || (line === lines.line && column >= lines.column);
      return hasStarted && (line! < lines.endLine || (line === lines.endLine && column <= lines.endColumn + 1));
    });
    const [subject, text] = this.#calls[index]?.arguments ?? [];
    if (!subject || subject.spread)
      throw this.#refusal(`the call is not written as ${NAME}(value). Write it in that form`);
    if (text && (text.spread || !isPlainText(text.expression)))
      throw this.#refusal('its second argument is not a plain string. Remove that argument, or use snapshotOk');
    return { index, total: this.#calls.length, subject: this.#tree.textOf(subject.expression) };
  }

  /** The whole source, with these texts as the second arguments of their calls. Nothing else changes. */
  with(snapshots: readonly { call: InlineCall; text: string }[]): string {
    const edits = snapshots.map(({ call, text }) => this.#editFor(call, text));
    const bytes = Buffer.from(this.#text);
    let [source, done] = [this.#mark, 0];
    for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
      source += bytes.toString('utf8', done, start - 1) + text;
      done = end - 1;
    }
    return source + bytes.toString('utf8', done);
  }

  #editFor({ index, total, subject }: InlineCall, text: string): Span & { text: string } {
    const call = this.#calls[index];
    const [first, second] = call?.arguments!.map(({ expression }) => expression) ?? [];
    if (total !== this.#calls.length || !first || this.#tree.textOf(first) !== subject)
      throw this.#refusal('the file changed during the run. Run its tests again');
    const [line] = this.#tree.placeOf(call!);
    const indent = /^[ \t]*/.exec(this.#text.split('\n', line).at(-1)!)![0];
    const literal = withLineEndsOf(this.#text, inlineLiteral(text, indent));
    if (second) return { ...second.span, text: literal };
    return { start: first.span.end, end: first.span.end, text: `, ${literal}` };
  }

  #refusal(causeAndFix: string): UserError {
    return new UserError(
      `Cannot write an inline snapshot into ${currentContext().relative(this.file)}: ${causeAndFix}.`,
    );
  }
}
