import { readFileSync } from '../load/files.js';

/** The names that a file's text seems to declare. Reading them is far cheaper than loading the file. */
export interface Scan {
  names: string[];
  /** Whether it has blocks whose names only running it can tell. */
  hasComputedNames: boolean;
}

const BLOCK = /\b(?:describe|it)\s*\(\s*(?:(['"`])((?:(?!\1)[^\\$\n])*)\1\s*,)?/g;

/** A file's text, or none where it cannot be read: loading it will say why. */
export function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

export function scan(text: string): Scan {
  // Not a constant of the module, since making this pattern would slow every start.
  const declaration =
    /\b(?:class|const|let|var|as)\s+(TestsFor[\p{ID_Continue}$]*)|\bexports\.(TestsFor[\p{ID_Continue}$]*)/gu;
  const classes = [...text.matchAll(declaration)].map((match) => (match[1] ?? match[2])!);
  const blocks = text.includes('describe') ? [...text.matchAll(BLOCK)].map((match) => match[2]) : [];
  return {
    names: [...classes, ...blocks.filter((name) => name !== undefined)],
    hasComputedNames: blocks.includes(undefined),
  };
}

/** The names that a file's top-level suites are expected to have. There are none if only running it can tell. */
export function expectedNames(file: string): string[] {
  // An indented line is inside something else.
  const { names, hasComputedNames } = scan(textOf(file).replace(/^[ \t].*/gm, ''));
  return hasComputedNames ? [] : names;
}
