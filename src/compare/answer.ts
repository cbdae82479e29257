import { UserError } from '../model/errors.js';
import { isThenable } from '../model/originals.js';
import { isObject } from './kinds.js';

const VERDICT_KEYS = ['passed', 'pass', 'ok', 'success', 'valid'];

/** Checks what a user's predicate returned. A promise, a function or `{ ok: false }` is truthy by mistake, so it throws. */
export function plainAnswer(answer: unknown, who: string): unknown {
  if (isThenable(answer)) {
    answer.then(undefined, () => {});
    throw new UserError(`${who} returned a promise. It must be synchronous.`);
  }
  if (typeof answer === 'function') throw new UserError(`${who} returned a function. It must return true or false.`);
  const key = isObject(answer) && VERDICT_KEYS.find((each) => answer[each] === false);
  if (key) throw new UserError(`${who} returned an object with ${key}: false. It must return true or false.`);
  return answer;
}
