import type { Lines } from '../../model/outline.js';
import { withoutBodies } from './bodies.js';

const { parse } = JSON;

/** A node of swc's syntax tree, with the fields that we read. Which of them it has depends on its `type`. */
export interface Node {
  type: string;
  span: { start: number; end: number };
  value: string;
  kind?: string;
  accessibility?: string | null;
  body: Node[];
  /** Those of a function are only a number until `walk` goes into it. */
  stmts?: Node[] | number;
  specifiers: Node[];
  declarations?: Node[];
  decorators?: Node[];
  properties?: Node[];
  types?: Node[];
  op?: string;
  source?: Node;
  local: Node;
  imported?: Node;
  orig?: Node;
  exported?: Node;
  declaration?: Node;
  decl?: Node;
  id?: Node;
  identifier?: Node;
  init?: Node;
  key?: Node;
  function?: Node;
  expression?: Node;
  superClass?: Node;
  callee?: Node;
  object?: Node;
  property?: Node;
  moduleRef?: Node;
  left?: Node;
  right?: Node;
  typeOnly?: boolean;
  isTypeOnly?: boolean;
  isAbstract?: boolean;
  isOptional?: boolean;
  isStatic?: boolean;
  isAwait?: boolean;
  await?: boolean;
  declare?: boolean;
}

/** Sees a node, the nearest node above it, and whether it is outside every function. */
export type Visitor = (node: Node, parent: Node, topLevel: boolean) => void;

function firstAtLeast(sorted: number[], wanted: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A parsed file. swc counts in bytes from 1, so the source is kept as bytes. */
export class Tree {
  readonly program: Node;
  readonly bytes: Buffer;
  readonly #byteText: string;
  readonly #bodies: string[] = [];
  #lineStarts: number[] | undefined;

  constructor(source: string, json: string) {
    this.program = (this.#parse(json) as { program: Node }).program;
    this.bytes = Buffer.from(source);
    this.#byteText = this.bytes.toString('latin1');
  }

  #parse(json: string): unknown {
    return parse(withoutBodies(json, this.#bodies));
  }

  #offsetsOf(pattern: RegExp): number[] {
    return Array.from(this.#byteText.matchAll(pattern), (match) => match.index + 1);
  }

  #lineAt(position: number): number {
    return firstAtLeast((this.#lineStarts ??= this.#offsetsOf(/(?<=^|\n)/g)), position + 1);
  }

  #placeAt(position: number): [line: number, column: number] {
    const line = this.#lineAt(position);
    return [line, this.bytes.toString('utf8', this.#lineStarts![line - 1]! - 1, position - 1).length + 1];
  }

  textOf({ span }: Node): string {
    return this.bytes.toString('utf8', span.start - 1, span.end - 1);
  }

  /** Line and column, counted from 1. */
  placeOf({ span }: Node): [line: number, column: number] {
    return this.#placeAt(span.start);
  }

  linesOf(node: Node, decorators: Node[] = []): Lines {
    const [line, column] = this.#placeAt(Math.min(node.span.start, decorators[0]?.span.start ?? Infinity));
    const [endLine, endColumn] = this.#placeAt(node.span.end - 1);
    return { line, endLine, column, endColumn };
  }

  /** Visits, in source order, at least the nodes whose text has a match of `words`. */
  walk(words: RegExp, visit: Visitor): void {
    const marks = this.#offsetsOf(words);
    const enter = (value: object, parent: Node, topLevel: boolean): void => {
      const node = value as Node;
      // A class's span leaves out decorators that come before `export`, so only bodies and statements are skipped.
      const mayBeSkipped = node.type === 'FunctionBody' || node.type === 'ExpressionStatement';
      if (mayBeSkipped && !(marks[firstAtLeast(marks, node.span.start)]! < node.span.end)) return;
      if (typeof node.stmts === 'number') node.stmts = this.#parse(this.#bodies[node.stmts]!) as Node[];
      if (node.type) visit(node, parent, topLevel);
      const isStillTop = topLevel && !('params' in node);
      for (const key in node) {
        const child = node[key as keyof Node];
        if (typeof child === 'object' && child && key !== 'span') enter(child, node.type ? node : parent, isStillTop);
      }
    };
    if (marks.length > 0) enter(this.program, this.program, true);
  }
}
