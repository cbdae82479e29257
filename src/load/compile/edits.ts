import type { Shift } from '../compiled.js';
import type { Node, Span } from './node.js';
import type { Tree } from './tree.js';

interface Edit extends Span {
  text: string;
  /** Orders the edits that start at one position. */
  rank: number;
}

/**
 * Changes to a file's source, made before swc compiles it. New text may have any length, but no line break. Stacks,
 * coverage and debuggers still show the lines and columns of the file as it was written.
 */
export class Edits {
  readonly #tree: Tree;
  readonly #edits: Edit[] = [];

  constructor(tree: Tree) {
    this.#tree = tree;
  }

  /** Inserts text in front of a node or a position. To nest several `before` and `after`, add the outermost first. */
  before(where: Node | number, text: string): void {
    const start = typeof where === 'number' ? where : where.span.start;
    this.#edits.push({ start, end: start, text, rank: this.#edits.length });
  }

  after(where: Node | number, text: string): void {
    const start = typeof where === 'number' ? where : where.span.end;
    this.#edits.push({ start, end: start, text, rank: -1 - this.#edits.length });
  }

  /** Replaces a node or a range. Other edits inside it are dropped, and its line breaks are kept. */
  replace(what: Node | Span, text: string): void {
    const { start, end } = 'span' in what ? what.span : what;
    this.#edits.push({ start, end, text, rank: Number.MAX_SAFE_INTEGER - end });
  }

  /** The edited source, and what maps its columns back. */
  apply(): { text: string; shifts: Shift[] } {
    const tree = this.#tree;
    const shifts: Shift[] = [];
    let text = '';
    let done = 1;
    for (const edit of this.#edits.sort((a, b) => a.start - b.start || a.rank - b.rank)) {
      if (edit.start < done) continue;
      if (edit.text.includes('\n')) throw new Error(`An edit may not add a line: ${edit.text}`);
      const old = tree.slice(edit.start, edit.end);
      const lineEnd = old.indexOf('\n');
      const removed = lineEnd === -1 ? old.length : lineEnd;
      const [line, column] = tree.placeAt(edit.start);
      shifts.push([line - 1, column - 1, removed, edit.text.length, edit.rank < 0 ? 0 : 1]);
      text += tree.slice(done, edit.start) + edit.text + old.slice(removed).replaceAll(/[^\n]/g, ' ');
      done = edit.end;
    }
    return { text: text + tree.slice(done), shifts };
  }
}
