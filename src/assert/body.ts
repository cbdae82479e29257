import { types } from 'node:util';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { isClass } from '../compare/kinds.js';
import { isThenable } from '../model/originals.js';
import { misuse } from './record.js';

/** Code to run: a function, which may be async, or a promise. */
export type Body<T> = (() => T) | (T & PromiseLike<unknown>);

/** What is wrong with something that was given as code to run. `usage` starts with the assertion's name. */
export function bodyProblem(body: unknown, usage: string, takesPromise = false): Problem | undefined {
  const refuse = (fault: string): Problem => misuse(`${/^\w+/.exec(usage)![0]} ${fault}`, usage);
  if (typeof body !== 'function') {
    if (takesPromise && isThenable(body)) return undefined;
    return refuse(`needs a function${takesPromise ? ' or a promise' : ''}, not ${briefly(body)}`);
  }
  // Calling a class always throws, and calling a generator runs none of it.
  if (isClass(body)) return refuse(`needs a function, not ${briefly(body)}`);
  return types.isGeneratorFunction(body) ? refuse('cannot run a generator function') : undefined;
}

export function asFunction(body: unknown): () => unknown {
  return typeof body === 'function' ? (body as () => unknown) : () => body;
}
