const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const QUOTED = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[^]|[^`\\])*`/;
const REGEX = /\/(?<=(?:[(,=:[!&|?>]|return)\s*\/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//;
const TOKEN = new RegExp(`(${COMMENT.source}|\\s+)|${QUOTED.source}|${REGEX.source}|#?[\\w$\\x80-\\uffff]+|[^]`, 'g');

/** Splits JavaScript roughly: a word, a string or a pattern is one token, and a comment or a gap is one space. */
export function* tokensOf(code: string): Generator<string> {
  for (const [token, blank] of code.matchAll(TOKEN)) yield blank === undefined ? token : ' ';
}
