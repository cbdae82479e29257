/** What a source file's text says about the other files that it may use. */
export interface Scan {
  /** What it imports or requires by a plain string. */
  specifiers: string[];
  /** What it takes only types from. */
  typeSpecifiers: string[];
  /** The paths and patterns given to `dataFiles`. */
  dataPaths: string[];
  /** Every string that could be a path or a part of one. */
  strings: string[];
  /** Whether it may run code that it does not name: by a computed import, or in another process or thread. */
  runsUnnamed: boolean;
  /** Whether it gives `dataFiles` a path that is computed. */
  hasComputedData: boolean;
  /** Whether it seems to read files. */
  reads: boolean;
}

// The text is searched, not parsed. That is quick, works on a file with a syntax error, and errs on the side of
// finding too much, as in a comment.
const QUOTED = String.raw`(?:'[^'\n]*'|"[^"\n]*"|\x60[^\x60$\n]*\x60)`;
const COMMENTS = String.raw`(?:\s|/\*[^*]*\*/|//.*\n)*`;
const CALL = String.raw`\b(?:import|require|importOk)\s*\(`;
const TYPE_IMPORT = new RegExp(
  String.raw`\b(?:import|export)\s+type\s*(?:\{[^}]*\}|\*(?:\s*as\s+\w+)?|[\w$]+)\s*from\s*(${QUOTED})`,
  'g',
);
const IMPORT = new RegExp(String.raw`(?:\bfrom|\bimport|${CALL})${COMMENTS}(${QUOTED})`, 'g');
const COMPUTED_IMPORT = new RegExp(String.raw`${CALL}(?!${COMMENTS}(?:${QUOTED}\s*[,)]|\)))`);
const STARTS_OTHERS =
  /['"](?:node:)?(?:child_process|worker_threads|cluster|execa|cross-spawn|tinyexec|nano-spawn|zx|shelljs|piscina|tinypool)['"]|\b(?:forkTest|tapTest|createRequire)\s*\(/;
const DATA = new RegExp(String.raw`\bdataFiles\s*\(\s*(?:(${QUOTED}|\[(?:\s*${QUOTED}\s*,?)+\s*\])\s*[,)])?`, 'g');
const READS =
  /\b(?:read(?:File|dir|Json|JSON)|createReadStream|open(?:dir)?|glob|exists|l?stat|cp|copyFile)(?:Sync)?\b|['"]testsfor\/meta['"]/;
// The closing quote may open the next match, so a stray apostrophe hides nothing.
const STRING = /['"`}]([^'"`\n$}]{1,260})(?=['"`$])/g;

const unquoted = (quoted: string): string => quoted.slice(1, -1);
const captured = (text: string, pattern: RegExp): string[] => Array.from(text.matchAll(pattern), (match) => match[1]!);

export function scanSource(text: string): Scan {
  const data: (string | undefined)[] = captured(text, DATA);
  return {
    specifiers: captured(text.replace(TYPE_IMPORT, ''), IMPORT).map(unquoted),
    typeSpecifiers: captured(text, TYPE_IMPORT).map(unquoted),
    dataPaths: data.flatMap((paths) => paths?.match(new RegExp(QUOTED, 'g')) ?? []).map(unquoted),
    strings: [...new Set(captured(text.replace(TYPE_IMPORT, '').replace(IMPORT, ''), STRING))],
    runsUnnamed: COMPUTED_IMPORT.test(text) || STARTS_OTHERS.test(text),
    hasComputedData: data.includes(undefined) || /\bdataFiles\s+as\b/.test(text),
    reads: READS.test(text),
  };
}
