import type { Node } from 'acorn';
import { originOf, type Texts } from './written.js';

// Compiled code has no comments, so the library sees only the hints that go by lines: start, stop and `next 3`.
const hint = (word: string): string =>
  String.raw`\/[/*]+\s*(?:istanbul|[cv]8|node:coverage)\s+ignore\s+${word}\b(?![ \t]+\d)(?:.*?\*\/|.*)\s*`;

/** Whether a comment asks for the whole file to be left out. */
export function isFileIgnored(source: string): boolean {
  return new RegExp(`^\\s*${hint('file')}`, 'm').test(source);
}

function* nodesIn(node: Node): Generator<Node> {
  for (const child of Object.values(node).flat() as (Node | null)[]) {
    if (typeof child?.type !== 'string') continue;
    yield child;
    yield* nodesIn(child);
  }
}

/** The nodes that follow an `ignore next` comment: for each, the nearest and of those the outermost. */
export function ignoredNodes(program: Node, texts: Texts): Node[] {
  const ends = Array.from(texts.source.matchAll(new RegExp(hint('next'), 'g')), (it) => it.index + it[0].length);
  if (ends.length === 0) return [];
  const placed = [...nodesIn(program)]
    .map((node) => ({ node, origin: originOf(node, texts) ?? -1 }))
    .sort((a, b) => a.origin - b.origin);
  return ends.flatMap((end) => placed.find(({ origin }) => origin >= end)?.node ?? []);
}
