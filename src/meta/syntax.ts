import { parse } from '../load/compile/swc.js';

/** A node of swc's syntax tree, with the parts that are read here. */
export interface Syntax {
  type: string;
  /** In bytes, counted from 1. */
  span: { start: number; end: number };
  [part: string]: unknown;
}

/** The top-level statements of a module. */
export function statementsOf(source: string, file: string): Syntax[] {
  return parse(source, file).body as Syntax[];
}

/** The node or nodes at the end of a way through the tree, such as `'body', 'stmts'`; none where the way is cut. */
export function partsOf(node: Syntax | undefined, ...way: string[]): Syntax[] {
  const step = (nodes: Syntax[], key: string): Syntax[] => nodes.flatMap((one) => one[key] as Syntax).filter(Boolean);
  return way.reduce(step, node ? [node] : []);
}

/** The text of a name or a string literal. */
export function textOf(node: Syntax | undefined, ...way: string[]): string | undefined {
  const [end] = partsOf(node, ...way);
  return end?.type === 'Identifier' || end?.type === 'StringLiteral' ? (end.value as string) : undefined;
}
