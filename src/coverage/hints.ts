import type { IfStatement, Node } from 'acorn';
import { originOf, type Texts, type Unit } from './written.js';

// Compiled code has no comments, so the library sees only the hints that go by lines: start, stop and `next 3`.
const hint = (words: string): string =>
  String.raw`\/[/*]+\s*(?:istanbul|[cv]8|node:coverage)\s+ignore\s+(${words})\b(?![ \t]+\d)(?:.*?\*\/|.*)\s*`;

/** Whether a comment asks for the whole file to be left out. */
export function isFileIgnored(source: string): boolean {
  return new RegExp(`^\\s*${hint('file')}`, 'm').test(source);
}

/** Tells what the comments `ignore next`, `ignore if` and `ignore else` leave out, given a file's nodes. */
export function ignoredByHints(nodes: readonly Node[], texts: Texts): (node: Node, unit: Unit) => boolean {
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
  return (node, unit) =>
    (unit === 'branch' && choices.has(node)) ||
    parts.some((part) => part && part.start <= node.start && node.end <= part.end);
}
