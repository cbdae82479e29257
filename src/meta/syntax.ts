import { parse } from '../load/compile/swc.js';

/** A node of swc's syntax tree, with the parts that are read here. */
export interface SyntaxNode {
  type: string;
  /** In bytes, counted from 1. */
  span: { start: number; end: number };
  [part: string]: unknown;
}

/** The top-level statements of a module. */
export function statementsOf(source: string, file: string): SyntaxNode[] {
  return parse(source, file).body as SyntaxNode[];
}

/** The nodes at a path in the tree, such as `'body', 'stmts'`. Empty if the path does not exist. */
export function partsOf(node: SyntaxNode | undefined, ...path: string[]): SyntaxNode[] {
  const step = (nodes: SyntaxNode[], key: string): SyntaxNode[] =>
    nodes.flatMap((one) => one[key] as SyntaxNode).filter(Boolean);
  return path.reduce(step, node ? [node] : []);
}

/** The text of a name or a string literal. */
export function textOf(node: SyntaxNode | undefined, ...path: string[]): string | undefined {
  const [end] = partsOf(node, ...path);
  return end?.type === 'Identifier' || end?.type === 'StringLiteral' ? (end.value as string) : undefined;
}
