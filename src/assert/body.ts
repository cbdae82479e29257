import { types } from 'node:util';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { isClass } from '../compare/kinds.js';
import { isThenable } from '../model/originals.js';
import { misuse } from './record.js';

/** Code to run: a function, which may be async, or a promise. */
export type Body<T> = (() => T) | (T & PromiseLike<unknown>);

function faultOf(body: unknown, takesPromise: boolean): string | undefined {
  if (typeof body !== 'function') {
    if (takesPromise && isThenable(body)) return undefined;
    return `needs a function${takesPromise ? ' or a promise' : ''}, not ${briefly(body)}`;
  }
  // Most are arrow functions, which have no prototype.
  if (!('prototype' in body)) return undefined;
  // Calling a class always throws, and calling a generator runs none of it.
  if (isClass(body)) return `needs a function, not ${briefly(body)}`;
  return types.isGeneratorFunction(body) ? 'cannot run a generator function' : undefined;
}

/** What is wrong with something that was given as code to run. `usage` starts with the assertion's name. */
export function bodyProblem(body: unknown, usage: string, takesPromise = false): Problem | undefined {
  const fault = faultOf(body, takesPromise);
  return fault === undefined ? undefined : misuse(`${/^\w+/.exec(usage)![0]} ${fault}`, usage);
}

export function asFunction(body: unknown): () => unknown {
  return typeof body === 'function' ? (body as () => unknown) : () => body;
}
