import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { UsageError } from '../model/errors.js';

const COMMAND = '"testsfor"';
const PLACEHOLDER = /^echo "Error: no test specified" *&& *exit 1$/;

/** The edited package.json, or else the test script that it already has. */
type ManifestEdit = { text: string; kept?: undefined } | { kept: string };

function spliced(text: string, start: number, end: number, insert: string): string {
  return text.slice(0, start) + insert + text.slice(end);
}

/** In a one-line file, `newline` is the space between members. */
function layoutOf(text: string): { newline: string; indent: string; colon: string } {
  const colon = /^[^:]*:\S/.test(text) ? ':' : ': ';
  const [, newline, indent] = /(\r?\n)([ \t]*)"/.exec(text) ?? [];
  if (newline) return { newline, indent: indent!, colon };
  return text.includes('"') ? { newline: colon.slice(1), indent: '', colon } : { newline: '\n', indent: '  ', colon };
}

/** Adds a last member to an object that is `depth` levels in. */
function withMember(text: string, object: Node, depth: number, member: string): string {
  const { newline, indent } = layoutOf(text);
  const last = object.children!.at(-1);
  if (last) {
    const end = last.offset + last.length;
    const spacing = /\s*$/.exec(text.slice(0, last.offset))![0];
    return spliced(text, end, end, `,${spacing}${member}`);
  }
  const inside = `${newline}${indent.repeat(depth + 1)}${member}${newline}${indent.repeat(depth)}`;
  return spliced(text, object.offset + 1, object.offset + object.length - 1, inside);
}

function treeOf(text: string, file: string): Node {
  const json = text.replace(/^\ufeff/, ' ');
  try {
    JSON.parse(json);
  } catch (error) {
    throw new UsageError(`${file} is not valid JSON: ${(error as Error).message}. Fix it, and run init again.`);
  }
  const tree = parseTree(json)!;
  const scripts = findNodeAtLocation(tree, ['scripts']);
  if (tree.type === 'object' && (scripts ?? tree).type === 'object') return tree;
  throw new UsageError(`${scripts ? `'scripts' in ` : ''}${file} must be an object. Fix it, and run init again.`);
}

/** Adds the test script and changes no other byte. jsonc-parser finds the place; its `modify` would reformat the member before it. */
export function withTestScript(text: string, file: string): ManifestEdit {
  const tree = treeOf(text, file);
  const scripts = findNodeAtLocation(tree, ['scripts']);
  const test = findNodeAtLocation(tree, ['scripts', 'test']);
  if (test && !PLACEHOLDER.test(test.value)) return { kept: String(test.value) };
  if (test) return { text: spliced(text, test.offset, test.offset + test.length, COMMAND) };
  const { newline, indent, colon } = layoutOf(text);
  const member = `"test"${colon}${COMMAND}`;
  if (scripts) return { text: withMember(text, scripts, 1, member) };
  const object = `{${newline}${indent}${indent}${member}${newline}${indent}}`;
  return { text: withMember(text, tree, 0, `"scripts"${colon}${object}`) };
}
