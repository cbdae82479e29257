import type { CST, LineCounter, YAMLError } from 'yaml';
import {
  countLineEnds,
  DEEPEST_NESTING,
  rawCasesOf,
  errorIn,
  TOO_DEEP,
  type RawCase,
  type DataText,
} from './raw-case.js';
import { YamlValues, type Anchors } from './yaml-values.js';

const yaml = require('yaml') as typeof import('yaml');

const USUAL_PIECE = 16 * 1024;
const LARGEST_PIECE_MIB = 8;

const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it',
  BLOCK_AS_IMPLICIT_KEY: 'check the indentation, and put quotes around text that holds ": "',
};

type Fail = (offset: number, message: string) => never;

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

/** Like `Parser.parse`, but it stops as soon as the nesting is too deep. */
function* tokensOf(text: string, lines: LineCounter, fail: Fail): Generator<CST.Token> {
  if (text.length > LARGEST_PIECE_MIB * 1024 * 1024) {
    fail(0, `this YAML is too large: the limit is ${LARGEST_PIECE_MIB} MiB. Start each case with "- " at the margin.`);
  }
  const parser = new yaml.Parser(lines.addNewLine);
  for (const lexeme of new yaml.Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > DEEPEST_NESTING) fail(parser.offset, TOO_DEEP);
  }
  yield* parser.end();
}

/** The library often reports a tab in the indentation as another error, on that line or the one before. */
function tabNear(text: string, [start, end]: readonly [number, number]): number | undefined {
  const from = text.lastIndexOf('\n', start) + 1;
  const found = text
    .slice(from, end + 200)
    .split('\n', 2 + countLineEnds(text.slice(from, end)))
    .join('\n')
    .search(/^ *\t\s*[^\s#]/m);
  return found < 0 ? undefined : from + found;
}

function* casesInPiece({ file, text }: DataText, linesBefore: number, anchors: Anchors): Generator<RawCase> {
  const lines = new yaml.LineCounter();
  lines.addNewLine(0);
  const lineAt = (offset: number): number => linesBefore + lines.linePos(offset).line;
  const fail: Fail = (offset, message) => {
    throw errorIn(file, lineAt(offset), message);
  };
  const values = new YamlValues(anchors, (node, message) => fail(node.range![0], message));
  // The library's check for repeated keys is quadratic too.
  const composer = new yaml.Composer({ merge: true, uniqueKeys: false });

  for (const { contents, errors, warnings } of composer.compose(tokensOf(text, lines, fail))) {
    const fault = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const tab = fault ? tabNear(text, fault.pos) : undefined;
    if (tab !== undefined) fail(tab, `invalid YAML: ${CAUSES.TAB_AS_INDENT}.`);
    if (fault) fail(fault.pos[0], `invalid YAML: ${CAUSES[fault.code] ?? fault.message}.`);
    const value = values.of(contents);
    if (value === null || contents === null) continue;
    const starts = (yaml.isSeq(contents) ? contents.items : [contents]).map((node) =>
      lineAt((node.range ?? contents.range)[0]),
    );
    yield* rawCasesOf(value, starts);
  }
}

export function parseYaml({ file, text }: DataText): RawCase[] {
  // It looks like a space, but would quietly make the key part of a text.
  const lookalike = text.search(/^(?: *- )? *\w+:\u00a0|^-?\u00a0/m);
  if (lookalike >= 0) {
    throw errorIn(file, countLineEnds(text.slice(0, lookalike)) + 1, 'replace the no-break space with a plain one.');
  }
  const anchors: Anchors = { byName: new Map(), aliased: 0 };
  const cases: RawCase[] = [];
  let linesBefore = 0;
  for (const piece of piecesOf(text)) {
    for (const raw of casesInPiece({ file, text: piece }, linesBefore, anchors)) cases.push(raw);
    linesBefore += countLineEnds(piece);
  }
  return cases.length > 1 ? cases.map((raw, index) => ({ ...raw, label: `case ${index + 1}` })) : cases;
}
