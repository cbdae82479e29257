import type { CST, LineCounter, YAMLError } from 'yaml';
import { countLineEnds, DEEPEST_NESTING, entriesOf, mistakeIn, TOO_DEEP, type Entry, type Source } from './source.js';
import { Values, type Anchors } from './yaml-values.js';

const yaml = require('yaml') as typeof import('yaml');

const USUAL_PIECE = 16 * 1024;
const LARGEST_PIECE_MIB = 8;

const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it',
  BLOCK_AS_IMPLICIT_KEY: 'check the indentation, and put quotes round text that holds ": "',
};

type Refuse = (offset: number, message: string) => never;

/** The library takes a hundred times a text's size in memory, so a plain list is read some items at a time. */
function* piecesOf(text: string): Generator<string> {
  const isPlainList = !/^(?!-(?: |$)|--- *$|[\s#]|$)/m.test(text);
  const nextItem = /^-(?: |$)/gm;
  for (let start = 0, end = 0; start < text.length; start = end) {
    nextItem.lastIndex = start + USUAL_PIECE;
    end = (isPlainList ? nextItem.exec(text)?.index : undefined) ?? text.length;
    yield text.slice(start, end);
  }
}

/** What `Parser.parse` gives, but it stops as soon as the nesting is too deep. */
function* tokensOf(text: string, lines: LineCounter, refuse: Refuse): Generator<CST.Token> {
  if (text.length > LARGEST_PIECE_MIB * 1024 * 1024) {
    refuse(
      0,
      `this YAML is too large: the limit is ${LARGEST_PIECE_MIB} MiB. Start each case with "- " at the margin.`,
    );
  }
  const parser = new yaml.Parser(lines.addNewLine);
  for (const lexeme of new yaml.Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > DEEPEST_NESTING) refuse(parser.offset, TOO_DEEP);
  }
  yield* parser.end();
}

function* entriesInPiece({ file, text }: Source, linesBefore: number, anchors: Anchors): Generator<Entry> {
  const lines = new yaml.LineCounter();
  lines.addNewLine(0);
  const lineAt = (offset: number): number => linesBefore + lines.linePos(offset).line;
  const refuse: Refuse = (offset, message) => {
    throw mistakeIn(file, lineAt(offset), message);
  };
  const values = new Values(anchors, (node, message) => refuse(node.range![0], message));
  // The library's check for repeated keys is quadratic too.
  const composer = new yaml.Composer({ merge: true, uniqueKeys: false });

  for (const { contents, errors, warnings } of composer.compose(tokensOf(text, lines, refuse))) {
    const fault = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (fault) refuse(fault.pos[0], `invalid YAML: ${CAUSES[fault.code] ?? fault.message}.`);
    const value = values.of(contents);
    if (value === null || contents === null) continue;
    const starts = (yaml.isSeq(contents) ? contents.items : [contents]).map((node) => lineAt(node.range[0]));
    yield* entriesOf(value, starts);
  }
}

export function parseYaml({ file, text }: Source): Entry[] {
  // It looks like a space, but would quietly make the key part of a text.
  const lookalike = text.search(/^(?: *- )? *\w+:\u00a0|^-?\u00a0/m);
  if (lookalike >= 0) {
    throw mistakeIn(file, countLineEnds(text.slice(0, lookalike)) + 1, 'replace the no-break space with a plain one.');
  }
  const anchors: Anchors = { byName: new Map(), aliased: 0 };
  const entries: Entry[] = [];
  let linesBefore = 0;
  for (const piece of piecesOf(text)) {
    for (const entry of entriesInPiece({ file, text: piece }, linesBefore, anchors)) entries.push(entry);
    linesBefore += countLineEnds(piece);
  }
  return entries.length > 1 ? entries.map((entry, index) => ({ ...entry, label: `case ${index + 1}` })) : entries;
}
