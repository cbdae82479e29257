import { andThen } from '../../model/maybe-async.js';
import { briefly } from '../format.js';

/** Why a value is not of a type. */
export interface Problem {
  /** The way from the checked value to the part at fault. */
  path: readonly PropertyKey[];
  /** Put into words only when it is shown, as most problems just make `is` false. */
  text: () => string;
  /** The value is the wrong kind of thing altogether, such as text where a number belongs. */
  wrongKind?: boolean;
}

/** A promise only where an asynchronous Standard Schema is involved. */
export type Verdict = Problem | undefined | Promise<Problem | undefined>;

export type Check = (value: unknown) => Verdict;

/** Checks the parts `0` to `count - 1` in turn, and stops at the first problem. */
export function firstProblem(count: number, checkPart: (index: number) => Verdict, from = 0): Verdict {
  for (let index = from; index < count; index++) {
    const verdict = checkPart(index);
    if (verdict) return andThen(verdict, (problem) => problem ?? firstProblem(count, checkPart, index + 1));
  }
  return undefined;
}

/** The verdict on a part, as a verdict on the value that holds it under `key`. */
export function under(key: PropertyKey, verdict: Verdict): Verdict {
  return verdict && andThen(verdict, (problem) => problem && { path: [key, ...problem.path], text: problem.text });
}

/** `an Int`, `a Str`. */
function withArticle(name: string): string {
  return `${/^(?:[aeio]|u[lmnpr])/i.test(name) ? 'an' : 'a'} ${name}`;
}

export function isNot(value: unknown, typeName: string): Problem {
  return { path: [], text: () => `${briefly(value)} is not ${withArticle(typeName)}` };
}

function step(key: PropertyKey): string {
  return typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${briefly(key)}]`;
}

/** `sizes[1]: 'two' is not an Int`. */
export function describeProblem({ path, text }: Problem, name = ''): string {
  const way = path.map(step).join('');
  const place = name ? name + way : way.replace(/^\./, '');
  return place ? `${place}: ${text()}` : text();
}
