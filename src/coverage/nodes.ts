import type { Node } from 'acorn';

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  const add = (value: Node | null): unknown => typeof value?.type === 'string' && children.push(value);
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) value.forEach(add);
    else add(value);
  }
  return children;
}

/** A node and all that is in it, outer ones first. */
export function nodesIn(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of childrenOf(node)) nodesIn(child, found);
  return found;
}
