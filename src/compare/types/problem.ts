import { andThen } from '../../model/maybe-async.js';
import { briefly } from '../format.js';
import { withArticle } from '../../model/text.js';

/** Why a value is not of a type. */
export interface TypeProblem {
  /** The path from the checked value to the wrong part. */
  path: readonly PropertyKey[];
  /** Computed only when it is shown, because most problems only make `is` return false. */
  text: () => string;
  /** The value has the wrong basic type, such as text instead of a number. */
  wrongKind?: boolean;
}

/** A promise only where an asynchronous Standard Schema is involved. */
export type TypeResult = TypeProblem | undefined | Promise<TypeProblem | undefined>;

export type TypeCheck = (value: unknown) => TypeResult;

/** Checks the parts `0` to `count - 1` in turn, and stops at the first problem. */
export function firstProblem(count: number, checkPart: (index: number) => TypeResult, from = 0): TypeResult {
  for (let index = from; index < count; index++) {
    const verdict = checkPart(index);
    if (verdict) return andThen(verdict, (problem) => problem ?? firstProblem(count, checkPart, index + 1));
  }
  return undefined;
}

/** Adds `key` to the start of a problem's path. */
export function under(key: PropertyKey, verdict: TypeResult): TypeResult {
  return verdict && andThen(verdict, (problem) => problem && { path: [key, ...problem.path], text: problem.text });
}

export function isNot(value: unknown, typeName: string): TypeProblem {
  return { path: [], text: () => `${briefly(value)} is not ${withArticle(typeName)}` };
}

function step(key: PropertyKey): string {
  return typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${briefly(key)}]`;
}

/** `sizes[1]: 'two' is not an Int`. */
export function describeProblem({ path, text }: TypeProblem, name = ''): string {
  const way = path.map(step).join('');
  const place = name ? name + way : way.replace(/^\./, '');
  return place ? `${place}: ${text()}` : text();
}
