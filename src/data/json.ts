import { briefly } from '../compare/format.js';
import { DEEPEST_NESTING, rawCasesOf, errorIn, setKey, TOO_DEEP, type RawCase, type DataText } from './raw-case.js';
import { exactValue } from './numbers.js';

const jsonc = require('jsonc-parser') as typeof import('jsonc-parser');

const CAUSES: Record<string, string> = {
  InvalidSymbol: 'text must be in straight double quotes',
  InvalidNumberFormat: 'a number is malformed',
  UnexpectedEndOfNumber: 'a number is cut short',
  PropertyNameExpected: 'a key in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a } is missing',
  CloseBracketExpected: 'a ] is missing',
  EndOfFileExpected:
    'there is more text after the end of the JSON value. Put several cases in a list, [ ... ], or one to a line in a .jsonl file',
  UnexpectedEndOfComment: 'a comment is not closed',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidUnicode: '\\u needs four hexadecimal digits',
  InvalidEscapeCharacter: 'a backslash must be written twice',
  InvalidCharacter: 'a tab or line break in quotes must be written as \\t or \\n',
};

/** The value, if there is one, and the line on which it starts, or each of its items if it is a list. */
export function parseValue({ file, text }: DataText, firstLine = 1): { value: unknown; lines: number[] } {
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  const lines: number[] = [];
  let key = '';

  const add = (value: unknown, line: number): void => {
    const parent = open.at(-1)!;
    if (!Array.isArray(parent)) return setKey(parent, key, value);
    if (parent === top ? !Array.isArray(value) : parent === top[0]) lines.push(firstLine + line);
    parent.push(value);
  };
  const begin = (container: unknown[] | Record<string, unknown>, line: number): void => {
    add(container, line);
    if (open.push(container) <= DEEPEST_NESTING) return;
    throw errorIn(file, firstLine + line, TOO_DEEP);
  };

  const visitor: import('jsonc-parser').JSONVisitor = {
    onObjectBegin: (_offset, _length, line) => begin({}, line),
    onArrayBegin: (_offset, _length, line) => begin([], line),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onLiteralValue: (value, offset, length, line) =>
      add(typeof value === 'number' ? exactValue(value, text.slice(offset, offset + length)) : value, line),
    onObjectProperty: (name, _offset, _length, line) => {
      key = name;
      if (!Object.hasOwn(open.at(-1)!, key)) return;
      throw errorIn(file, firstLine + line, `the key ${briefly(key)} appears twice. Remove one.`);
    },
    onError: (code, offset, length, line) => {
      const where = length > 0 ? briefly(text.slice(offset, offset + Math.min(length, 40))) : 'the end';
      const isWord = /^-?(?:NaN|Infinity|undefined)$/.test(text.slice(offset, offset + length));
      if (isWord) throw errorIn(file, firstLine + line, `JSON has no ${where}. Use null, or a YAML file or a module.`);
      const cause = CAUSES[jsonc.printParseErrorCode(code)] ?? 'this cannot stand here';
      throw errorIn(file, firstLine + line, `invalid JSON at ${where}: ${cause}.`);
    },
  };
  jsonc.visit(text, visitor, { allowTrailingComma: true, allowEmptyContent: true });
  return { value: top[0], lines };
}

export function parseJson(source: DataText): RawCase[] {
  const { value, lines } = parseValue(source);
  if (value === undefined) throw errorIn(source.file, undefined, 'the file holds only comments.');
  return rawCasesOf(value, lines);
}

/** Each line stands alone, so a broken one fails alone. */
export function parseJsonLines({ file, text }: DataText): RawCase[] {
  // A whole JSON list, saved under this extension.
  if (/^\s*\[ *\n/.test(text)) return parseJson({ file, text });
  return text.split('\n').flatMap((content, index): RawCase[] => {
    const where = { line: index + 1, label: `line ${index + 1}` };
    try {
      const { value } = parseValue({ file, text: content.trim().replace(/,$/, '') }, where.line);
      return value === undefined ? [] : [{ ...where, value }];
    } catch (problem) {
      return [{ ...where, problem }];
    }
  });
}
