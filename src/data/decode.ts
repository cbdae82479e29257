import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { countLineEnds, errorIn, type DataText } from './raw-case.js';

const MEBIBYTE = 1024 * 1024;
const LARGEST_FILE = 64 * MEBIBYTE;
const SAVE_AS_UTF8 = 'Save it as UTF-8 (in a spreadsheet, "CSV UTF-8").';

// Bytes 0x80 to 0x9f, with U+FFFD for the unassigned. Some Node releases decode this code page as Latin-1.
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

const SIGNS_OF_ANOTHER_CODE_PAGE = [
  /\ufffd/,
  // Accented letters in the Mac, DOS and Central European code pages decode to these.
  /[a-z][‚ƒ†‡ˆ‰ŠŒŽŸ]|[a-z][„¡¢£¤¹³¿][a-z]/,
  // Whole words of another alphabet.
  /(?<![A-Za-zÀ-ÿ])(?:[À-Þ][à-ÿ]{4,}|[à-ÿ]{7,}|[À-Þ]{7,})(?![A-Za-zÀ-ÿ])/,
];

const lineAt = (text: string, offset: number): number => countLineEnds(text.slice(0, offset)) + 1;
const withLineFeeds = (text: string): string => text.replaceAll(/\r\r?\n|\r/g, '\n');

function readBytes(file: string): Buffer {
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) throw errorIn(file, undefined, 'this is not a regular file.');
    if (stats.size <= LARGEST_FILE) return fs.readFileSync(file);
    const sizes = `${Math.ceil(stats.size / MEBIBYTE)} MiB, and the limit is ${LARGEST_FILE / MEBIBYTE} MiB`;
    throw errorIn(file, undefined, `the file is too large: it has ${sizes}. Split it into several.`);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = code === 'ENOENT' || code === 'ELOOP' ? 'it is a link that leads nowhere' : code;
    throw errorIn(file, undefined, `the file cannot be read (${cause}).`);
  }
}

/** Detects UTF-16 by its byte-order mark, or else by the zero bytes that ASCII characters have in UTF-16. */
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const start = bytes.subarray(0, 400);
  const zerosAt = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= start.length / 8) return undefined;
  return odd > even ? 'little' : 'big';
}

function fromUtf16(file: string, bytes: Buffer, order: 'little' | 'big'): string {
  if (bytes.length % 2 === 1) throw errorIn(file, undefined, `this UTF-16 file is cut short. ${SAVE_AS_UTF8}`);
  return (order === 'big' ? bytes.swap16() : bytes).toString('utf16le');
}

function fromWindows1252(file: string, bytes: Buffer): string {
  // Stray bytes among good UTF-8 mean a mixed file, which either encoding would garble.
  const asUtf8 = withLineFeeds(bytes.toString('utf8'));
  if (/[\xa0-\u017f\u2010-\u20ac\ufeff]|[\u0370-\ufffc]{3}/.test(asUtf8)) {
    const line = lineAt(asUtf8, asUtf8.indexOf('\ufffd'));
    throw errorIn(file, line, `this line is not in the encoding of the rest, which is UTF-8. ${SAVE_AS_UTF8}`);
  }
  const latin1 = withLineFeeds(bytes.toString('latin1'));
  const text = latin1.replaceAll(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]!);
  const suspect = SIGNS_OF_ANOTHER_CODE_PAGE.map((sign) => text.search(sign)).find((offset) => offset >= 0);
  if (suspect === undefined) return text;
  throw errorIn(file, lineAt(text, suspect), `the encoding is not UTF-8, UTF-16 or Windows-1252. ${SAVE_AS_UTF8}`);
}

function decode(file: string, bytes: Buffer): string {
  if (['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4))) {
    throw errorIn(file, undefined, `this is a workbook or an archive, not text. ${SAVE_AS_UTF8}`);
  }
  const order = utf16Order(bytes);
  if (order) return fromUtf16(file, bytes, order);
  return isUtf8(bytes) || bytes.includes(0) ? bytes.toString('utf8') : fromWindows1252(file, bytes);
}

/** Reads a file in UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function readSource(file: string): DataText {
  const decoded = withLineFeeds(decode(file, readBytes(file)));
  // Files that were joined have a byte-order mark at the start of each, and DOS programs end a file with Ctrl-Z.
  const unmarked = decoded.replaceAll(/^\ufeff+/gm, '');
  const text = unmarked.endsWith('\x1a') ? unmarked.slice(0, -1) : unmarked;
  if (!text.includes('\0')) return { file, text };
  throw errorIn(file, lineAt(text, text.indexOf('\0')), `this is not text in UTF-8 or UTF-16. ${SAVE_AS_UTF8}`);
}
