export type DecimalMark = '.' | ',';

function grammar(decimal: string, grouping: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${grouping} \\u00a0\\u202f\\u2009'’])(?:\\d{2,3}\\1)*\\d{3}`;
  return new RegExp(`^[-+−]?(?=[${decimal}]?\\d)(?:${grouped}|\\d*)(?:[${decimal}]\\d*)?(?:e[-+]?\\d+)?$`, 'i');
}

const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') };

/** The number in `text`, spelled as JavaScript does, if `mark` is the decimal mark: `1.234,5` is `1234.5`. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (/^(?:\d+|0x[\da-f]+|[-+]?Infinity)$/.test(text) || /^0x[\dA-F]+$/.test(text)) return text;
  const match = GRAMMARS[mark].exec(text);
  if (!match) return undefined;
  const ungrouped = match[1] ? text.replaceAll(match[1], '') : text;
  return ungrouped.replace(mark, '.').replace('−', '-');
}

/** The decimal mark that a number implies, as `1,5` and `1,234.5` do but `1,234` does not. */
export function impliedMark(text: string): DecimalMark | undefined {
  const [withPoint, withComma] = [plainNumber(text, '.'), plainNumber(text, ',')];
  if ((withPoint === undefined) === (withComma === undefined)) return undefined;
  return withPoint === undefined ? ',' : '.';
}
