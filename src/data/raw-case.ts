import { currentContext } from '../load/context.js';
import { UserError } from '../model/errors.js';

/** A data file's decoded text, with `\n` for every line end. */
export interface DataText {
  file: string;
  text: string;
}

/** A case as a parser found it. */
export interface RawCase {
  /** Its name within its file, such as `row 3`. A file that is one case needs none. */
  label?: string;
  line?: number;
  value?: unknown;
  problem?: unknown;
  /** For a row of a table: converts the text in a case to its fields' types. */
  convert?: (data: Record<string, unknown>) => Promise<{ data: Record<string, unknown>; ambiguity?: string }>;
}

export const DEEPEST_NESTING = 500;
export const TOO_DEEP = `values are nested past the limit of ${DEEPEST_NESTING} levels.`;

/** An error such as `t/data/people.csv:3: ...`. */
export function errorIn(file: string, line: number | undefined, message: string): UserError {
  const name = currentContext().relative(file);
  if (line === undefined) return new UserError(`${name}: ${message}`, { file });
  return new UserError(`${name}:${line}: ${message}`, { file, line });
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** The cases in a value, which is one case or a list of them. `lines` has the line of each. */
export function rawCasesOf(value: unknown, lines: readonly number[] = []): RawCase[] {
  if (!Array.isArray(value)) return [{ value, line: lines[0] }];
  return Array.from(value, (item, index) => ({ value: item, line: lines[index], label: `case ${index + 1}` }));
}

/** Unlike an assignment, this treats `__proto__` as any other key. */
export function setKey(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}
