import type { Lines } from '../../model/outline.js';
import { escapeRegExp } from '../../model/text.js';
import { endOfValue, withoutBodies } from './bodies.js';
import { isInside, type Node } from './node.js';

const { parse } = JSON;

/** Sees a node, the nearest node above it, and whether it is outside every function. `false` skips what is below it. */
export type Visitor = (node: Node, parent: Node, topLevel: boolean) => boolean | void;

// Not every node can be skipped by its span: that of a class leaves out decorators that come before `export`.
const SKIPPABLE = new Set([
  'FunctionBody',
  'ExpressionStatement',
  'CallExpression',
  'ClassMethod',
  'ClassProperty',
  'Constructor',
  'FunctionDeclaration',
  'ImportDeclaration',
]);
const TYPES = new Set(['TsTypeAnnotation', 'TsInterfaceDeclaration', 'TsTypeAliasDeclaration']);
const NOT_ENTERED = new Set(
  'span typeAnnotation returnType typeArguments typeParameters typeParams superTypeParams implements'.split(' '),
);

const FUNCTION_HEAD = /"type":"(FunctionBody|ArrowFunctionExpression)","span":\{"start":(\d+),"end":(\d+)/g;

function firstAtLeast(sorted: number[], wanted: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A parsed file. The bodies of its functions are read from swc's JSON only when they are needed. */
export class Tree {
  readonly program: Node;
  /** The source with one character for each byte, so that swc's position 1 is index 0. */
  readonly #bytes: string;
  readonly #isAscii: boolean;
  readonly #json: string;
  readonly #bodies: string[] = [];
  #lineStarts: number[] | undefined;
  #functions: Node[] | undefined;
  #lastFound = 0;

  constructor(
    readonly source: string,
    json: string,
  ) {
    this.#json = json;
    this.program = (this.#parse(json) as { program: Node }).program;
    this.#isAscii = Buffer.byteLength(source) === source.length;
    this.#bytes = this.#asBytes(source);
  }

  #parse(json: string): unknown {
    return parse(withoutBodies(json, this.#bodies));
  }

  #asBytes(text: string): string {
    return this.#isAscii ? text : Buffer.from(text).toString('latin1');
  }

  #positionsOf(pattern: RegExp): number[] {
    const positions: number[] = [];
    for (let match; (match = pattern.exec(this.#bytes));) positions.push(match.index + 1);
    return positions;
  }

  #positionsOfWords(words: readonly string[]): number[] {
    const present = words.map((word) => this.#asBytes(word)).filter((word) => this.#bytes.includes(word));
    if (present.length === 0) return [];
    return this.#positionsOf(new RegExp(`(?<![\\w$])(?:${present.map(escapeRegExp).join('|')})(?![\\w$])`, 'g'));
  }

  /** The source between two of swc's positions. */
  slice(start: number, end = Infinity): string {
    const bytes = this.#bytes.slice(start - 1, end - 1);
    return this.#isAscii ? bytes : Buffer.from(bytes, 'latin1').toString();
  }

  textOf({ span }: Node): string {
    return this.slice(span.start, span.end);
  }

  /** The position of a keyword or a sign that has no node of its own: the first one at or after `from`. */
  positionOf(token: string, from: number): number {
    for (let at = from - 1; ;) {
      const found = this.#bytes.indexOf(token, at);
      const comment = /\/\/.*|\/\*[^]*?\*\//y;
      comment.lastIndex = this.#bytes.indexOf('/', at);
      if (comment.lastIndex === -1 || comment.lastIndex > found || !comment.test(this.#bytes)) return found + 1;
      at = comment.lastIndex;
    }
  }

  /** The line and the column, counted from 1, of one of swc's positions. */
  placeAt(position: number): [line: number, column: number] {
    this.#lineStarts ??= [1, ...this.#positionsOf(/\n/g).map((lineEnd) => lineEnd + 1)];
    const line = firstAtLeast(this.#lineStarts, position + 1);
    return [line, this.slice(this.#lineStarts[line - 1]!, position).length + 1];
  }

  placeOf({ span }: Node): [line: number, column: number] {
    return this.placeAt(span.start);
  }

  linesOf(node: Node, decorators: Node[] = []): Lines {
    const [line, column] = this.placeAt(Math.min(node.span.start, decorators[0]?.span.start ?? Infinity));
    const [endLine, endColumn] = this.placeAt(node.span.end - 1);
    return { line, endLine, column, endColumn };
  }

  /** Visits at least the nodes whose text has one of `words`, or with `'all'` every node. It leaves out types. */
  walk(words: readonly string[] | 'all', visit: Visitor, from: Node = this.program): void {
    const marks = words === 'all' ? undefined : this.#positionsOfWords(words);
    const enter = (node: Node, parent: Node, topLevel: boolean): void => {
      const { type, span } = node;
      if (TYPES.has(type)) return;
      if (marks && SKIPPABLE.has(type) && !(marks[firstAtLeast(marks, span.start)]! < span.end)) return;
      if (type && visit(node, parent, topLevel) === false) return;
      if (typeof node.stmts === 'number') node.stmts = this.#parse(this.#bodies[node.stmts]!) as Node[];
      const isStillTop = topLevel && !node.params;
      for (const key in node) {
        const child = node[key as keyof Node] as Node | null;
        if (typeof child !== 'object' || !child || NOT_ENTERED.has(key)) continue;
        if (!Array.isArray(child)) enter(child, type ? node : parent, isStillTop);
        else for (const each of child as (Node | null)[]) if (each) enter(each, type ? node : parent, isStillTop);
      }
    };
    if (marks?.length !== 0) enter(from, from, true);
  }

  /** The outermost node of a type that starts at a position. It is found in the JSON, so nothing around it is read. */
  #nodeAt(type: string, position: number): Node | undefined {
    const head = `{"type":"${type}","span":{"start":${position},`;
    // Nodes are mostly asked for in the order of the JSON.
    let at = this.#json.indexOf(head, this.#lastFound);
    if (at === -1) at = this.#json.indexOf(head);
    if (at === -1) return undefined;
    this.#lastFound = at;
    return this.#parse(this.#json.slice(at, endOfValue(this.#json, at))) as Node;
  }

  /**
   * The calls of these declared identifiers, in written order. With a `member`, those such as `identifier.member(a)`.
   * It is much cheaper than `walk`, because it reads only those calls.
   */
  callsOf(variables: readonly Node[], member?: string): Node[] {
    const isWanted = ({ callee }: Node): boolean => {
      const named = member === undefined ? callee : callee!.property?.value === member ? callee!.object : undefined;
      return variables.some(({ value, ctxt }) => named?.value === value && named.ctxt === ctxt);
    };
    const declarations = new Set(variables.map(({ span }) => span.start));
    return this.#positionsOfWords(variables.map(({ value }) => value)).flatMap((position) => {
      const isPossible =
        !declarations.has(position) && (!member || this.slice(position, position + 200).includes(member));
      let node = isPossible ? this.#nodeAt('CallExpression', position) : undefined;
      // In `f(a).then(b)`, both calls start at the same position.
      while (node && !(node.type === 'CallExpression' && isWanted(node))) node = node.callee ?? node.object;
      return node ?? [];
    });
  }

  /** The body of the innermost function around a node: a block, of which only the span is read, or an expression. */
  bodyAround(inner: Node): Node | undefined {
    this.#functions ??= Array.from(
      this.#json.matchAll(FUNCTION_HEAD),
      ([, type, start, end]) => ({ type, span: { start: Number(start), end: Number(end) } }) as Node,
    );
    const isAround = (node: Node): boolean => isInside(inner, node);
    for (const node of this.#functions.filter(isAround).reverse()) {
      const body =
        node.type === 'FunctionBody' ? node : (this.#nodeAt(node.type, node.span.start)!.body as unknown as Node);
      if (isAround(body)) return body;
    }
    return undefined;
  }

  /** Visits each identifier below `from` that means one of these declared ones, the declarations included. */
  referencesTo(variables: readonly Node[], visit: (node: Node, parent: Node) => void, from?: Node): void {
    const scopes = new Map(variables.map(({ value, ctxt }) => [value, ctxt]));
    const isReference = ({ type, value, ctxt }: Node): boolean =>
      type === 'Identifier' && ctxt !== undefined && scopes.get(value) === ctxt;
    this.walk([...scopes.keys()], (node, parent) => void (isReference(node) && visit(node, parent)), from);
  }
}
