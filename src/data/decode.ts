import fs from 'node:fs';
import { realFs } from '../model/real-fs.js';
import { briefly } from '../compare/format.js';
import type { Warn } from './data-case.js';
import { decode, lineAt, NAME_THE_ENCODING, SAVE_AS_UTF8 } from './encodings.js';
import { errorIn, type DataText } from './raw-case.js';

const MEBIBYTE = 1024 * 1024;
const LARGEST_FILE = 64 * MEBIBYTE;
const ZIP_AND_OFFICE_SIGNATURES = ['504b0304', 'd0cf11e0'];

function readBytes(file: string): Buffer {
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) throw errorIn(file, undefined, 'this is not a regular file.');
    if (stats.size <= LARGEST_FILE) return realFs.readFileSync(file);
    const sizes = `${Math.ceil(stats.size / MEBIBYTE)} MiB, and the limit is ${LARGEST_FILE / MEBIBYTE} MiB`;
    throw errorIn(file, undefined, `the file is too large: it has ${sizes}. Split it into several.`);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = code === 'ENOENT' || code === 'ELOOP' ? 'it is a broken symbolic link' : code;
    throw errorIn(file, undefined, `the file cannot be read (${cause}).`);
  }
}

function warnOfGuess(file: string, text: string, offset: number, warn: Warn): void {
  const word = /\w*$/.exec(text.slice(Math.max(0, offset - 20), offset))![0] + text.slice(offset, offset + 20);
  const sample = briefly(word.split(/[\n\t,;"]/)[0]);
  const message = `This file is not UTF-8, so it was read as Windows-1252, which gives ${sample}.`;
  warn(`${message} ${NAME_THE_ENCODING}`, { file, line: lineAt(text, offset) });
}

/** Reads a text file as people save them, with any line ends. */
export function readSource(file: string, encoding?: string, warn?: Warn): DataText {
  const bytes = readBytes(file);
  if (ZIP_AND_OFFICE_SIGNATURES.includes(bytes.toString('hex', 0, 4))) {
    throw errorIn(file, undefined, `this is a workbook or an archive, not text. ${SAVE_AS_UTF8}.`);
  }
  const { text: decoded, guessedAt } = decode(file, bytes, encoding);
  if (warn && guessedAt !== undefined) warnOfGuess(file, decoded, guessedAt, warn);
  // Files that were joined have a byte-order mark at the start of each, and DOS programs end a file with Ctrl-Z.
  const unmarked = decoded.replaceAll(/^\ufeff+/gm, '');
  const text = unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
  if (!text.includes('\0')) return { file, text };
  throw errorIn(file, lineAt(text, text.indexOf('\0')), `this is not text in UTF-8 or UTF-16. ${SAVE_AS_UTF8}.`);
}
