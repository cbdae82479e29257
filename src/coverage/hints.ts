import type { IfStatement, Node } from 'acorn';
import { originOf, type SourceAndCode, type CountedKind } from './generated-code.js';

// Compiled code has no comments, so the library sees only the line-based hints: start, stop and `next 3`.
const hint = (words: string): string =>
  String.raw`\/[/*]+\s*(?:istanbul|[cv]8|node:coverage)\s+ignore\s+(${words})\b(?![ \t]+\d)(?:.*?\*\/|.*)\s*`;

/** Whether a comment asks for the whole file to be left out. */
export function isFileIgnored(source: string): boolean {
  return new RegExp(`^\\s*${hint('file')}`, 'm').test(source);
}

/** Whether an `ignore next`, `ignore if` or `ignore else` comment leaves a node out. */
export function ignoredByHints(
  nodes: readonly Node[],
  texts: SourceAndCode,
): (node: Node, kind: CountedKind) => boolean {
  const hints = [...texts.source.matchAll(new RegExp(hint('next|if|else'), 'g'))];
  const placed = (hints.length > 0 ? nodes : [])
    .map((node) => ({ node, origin: originOf(node, texts) ?? -1 }))
    .sort((a, b) => a.origin - b.origin);
  const parts: (Node | null | undefined)[] = [];
  const choices = new Set<Node | undefined>();
  for (const { 0: text, 1: word, index } of hints) {
    const next = placed.find(({ origin }) => origin >= index + text.length)?.node as IfStatement | undefined;
    parts.push(word === 'next' ? next : word === 'if' ? next?.consequent : next?.alternate);
    choices.add(next);
  }
  return (node, kind) =>
    (kind === 'branch' && choices.has(node)) ||
    parts.some((part) => part && part.start <= node.start && node.end <= part.end);
}
