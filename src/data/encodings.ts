import { isAscii, isUtf8 } from 'node:buffer';
import { countLineEnds, errorIn } from './raw-case.js';

export const SAVE_AS_UTF8 = 'Save it as UTF-8 (in a spreadsheet, "CSV UTF-8")';
export const NAME_THE_ENCODING = `${SAVE_AS_UTF8}, or give dataFiles its encoding, as in { encoding: 'shift_jis' }.`;

// Bytes 0x80 to 0x9f, with U+FFFD for the unassigned. Some Node releases decode this code page as Latin-1.
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

const SIGNS_OF_ANOTHER_CODE_PAGE = [
  /\ufffd/,
  // Accented letters in the Mac, DOS and Central European code pages decode to these.
  /[a-z][‚ƒ†‡ˆ‰ŠŒŽŸ]|[a-z][„¡¢£¤¹³¿][a-z]/,
  // Whole words of another alphabet.
  /(?<![A-Za-zÀ-ÿ])(?:[À-Þ][à-ÿ]{4,}|[à-ÿ]{7,}|[À-Þ]{7,})(?![A-Za-zÀ-ÿ])/,
  // The first bytes of Shift-JIS kana and kanji, and the symbols among the letters of GBK, Big5 and EUC.
  /[‚ƒˆ†‡˜][^\s\d,;"][‚ƒˆ†‡˜]|[A-Za-z][‘“•˜›][A-Za-z](?![A-Za-z])|[À-ÿ][¤¦¨¯±¶·¸¼-¾×÷][À-ÿ]/,
];

/** A file's text, with `\n` for every line end. */
export interface Decoded {
  text: string;
  /** Set when the encoding was a guess: the offset of the first character that depends on it. */
  guessedAt?: number;
}

export const lineAt = (text: string, offset: number): number => countLineEnds(text.slice(0, offset)) + 1;
const withLineFeeds = (text: string): string => text.replaceAll(/\r\r?\n|\r/g, '\n');

function fromWindows1252(bytes: Buffer): string {
  return bytes.toString('latin1').replaceAll(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]!);
}

function byteOrderMark(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return bytes.toString('hex', 0, 3) === 'efbbbf' ? 'utf-8' : undefined;
}

/** Detects UTF-16 by the zero bytes that ASCII characters have in it. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 400);
  const zerosAt = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= start.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function fromUtf16(file: string, bytes: Buffer, encoding: string): string {
  if (bytes.length % 2 === 1) throw errorIn(file, undefined, `this UTF-16 file is cut short. ${SAVE_AS_UTF8}.`);
  return withLineFeeds((encoding === 'utf-16be' ? bytes.swap16() : bytes).toString('utf16le'));
}

/** Stray bytes among good UTF-8 mean a mixed file, which either encoding would garble. */
function refuseMixed(file: string, bytes: Buffer): void {
  const text = withLineFeeds(bytes.toString('utf8'));
  // Text in a two-byte encoding is often valid UTF-8 in places, but seldom for a whole line.
  const isGood = (line: string): boolean =>
    !line.includes('\ufffd') && /[\xa0-\u017f\u2010-\u20ac]|[\u0370-\ufffc]{3}/.test(line);
  const hasGoodWord = /^\ufeff|[A-Za-z][\xc0-\u017f]|[\xc0-\u017f][a-z]/.test(text);
  if (!hasGoodWord && !text.split('\n').some(isGood)) return;
  const line = lineAt(text, text.indexOf('\ufffd'));
  throw errorIn(file, line, `this line is not in the encoding of the rest, which is UTF-8. ${SAVE_AS_UTF8}.`);
}

function guess(file: string, bytes: Buffer): Decoded {
  refuseMixed(file, bytes);
  const text = withLineFeeds(fromWindows1252(bytes));
  const suspect = SIGNS_OF_ANOTHER_CODE_PAGE.map((sign) => text.search(sign)).find((offset) => offset >= 0);
  if (suspect === undefined) return { text, guessedAt: text.search(/[\x80-\uffff]/) };
  throw errorIn(file, lineAt(text, suspect), `the encoding is not UTF-8, UTF-16 or Windows-1252. ${NAME_THE_ENCODING}`);
}

function fromNamed(file: string, bytes: Buffer, decoder: InstanceType<typeof TextDecoder>): string {
  const { encoding } = decoder;
  if (isUtf8(bytes) && encoding === 'utf-8') return withLineFeeds(bytes.toString('utf8'));
  if (isUtf8(bytes) && !isAscii(bytes)) {
    const fix = 'Remove the option, or save the file with a byte-order mark (in a spreadsheet, "CSV UTF-8").';
    throw errorIn(file, undefined, `the encoding option says ${encoding}, but this file looks like UTF-8. ${fix}`);
  }
  const text = withLineFeeds(encoding === 'windows-1252' ? fromWindows1252(bytes) : decoder.decode(bytes));
  if (!text.includes('\ufffd')) return text;
  const message = `this line is not valid ${encoding}. Correct the encoding option, or save the file in that encoding.`;
  throw errorIn(file, lineAt(text, text.indexOf('\ufffd')), message);
}

/** Decodes by a byte-order mark, or else by `label`, or else as UTF-16, UTF-8 or Windows-1252, whichever fits. */
export function decode(file: string, bytes: Buffer, label: string | undefined): Decoded {
  const decoder = label === undefined ? undefined : new TextDecoder(label);
  const detected = byteOrderMark(bytes) ?? unmarkedUtf16(bytes);
  const encoding = detected ?? decoder?.encoding;
  if (encoding?.startsWith('utf-16')) return { text: fromUtf16(file, bytes, encoding) };
  if (decoder && !detected) return { text: fromNamed(file, bytes, decoder) };
  return isUtf8(bytes) || bytes.includes(0) ? { text: withLineFeeds(bytes.toString('utf8')) } : guess(file, bytes);
}
