import { UserError } from '../model/errors.js';
import { isThenable } from '../model/originals.js';
import { isObject } from './kinds.js';

const VERDICT_KEYS = ['passed', 'pass', 'ok', 'success', 'valid'];

/** What a user's predicate returned. Answers that are truthy without meaning "yes" are refused. */
export function plainAnswer(answer: unknown, who: string): unknown {
  if (isThenable(answer)) {
    answer.then(undefined, () => {});
    throw new UserError(`${who} returned a promise. It must answer at once.`);
  }
  if (typeof answer === 'function') throw new UserError(`${who} returned a function. It must return true or false.`);
  const key = isObject(answer) && VERDICT_KEYS.find((each) => answer[each] === false);
  if (key) throw new UserError(`${who} returned an object with ${key}: false. It must return true or false.`);
  return answer;
}
