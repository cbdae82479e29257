import type { Node } from 'acorn';

export function childrenOf(node: Node): Node[] {
  return (Object.values(node).flat() as (Node | null)[]).filter(
    (child): child is Node => typeof child?.type === 'string',
  );
}

/** A node and all that is in it, outer ones first. */
export function nodesIn(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of childrenOf(node)) nodesIn(child, found);
  return found;
}
