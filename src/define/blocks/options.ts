import { isGeneratorFunction } from 'node:util/types';
import { briefly } from '../../compare/format.js';
import { optionsProblem } from '../../compare/options-problem.js';
import { where, type Schema } from '../../model/schema.js';
import type { Requirements } from '../../model/suite.js';
import { isCount } from '../../model/values.js';
import { tagProblem } from '../tags.js';

/** The options of `it`. */
export interface TestOptions {
  /** Skips the test. A string is the reason. */
  skip?: string | boolean;
  /** A reason to expect failure. It still runs, and the report points out when it passes. */
  todo?: string | boolean;
  /** Added to those of the enclosing blocks; `'-slow'` removes one. */
  tags?: string | readonly string[];
  /** Milliseconds; 0 for no limit. */
  timeout?: number;
  /** How many assertions the test must make. On a block, it is the plan of each test that has none. */
  plan?: number;
  /** It is skipped, with a reason, unless all of these are met. */
  requires?: Requirements;
}

/** The options of `describe`, which apply to everything in the block. */
export interface BlockOptions extends TestOptions {
  /** How many of its async tests may run at the same time. The default is 1. */
  concurrency?: number;
}

const REASON = where('a reason, true or false', (value) => ['string', 'boolean'].includes(typeof value));
const COUNT = where('a whole number', isCount);
export const CONCURRENCY = where('a whole number, 1 or more', (n) => n === Infinity || (isCount(n) && n > 0));

const FOR_TESTS: Record<keyof TestOptions, Schema> = {
  skip: REASON,
  todo: REASON,
  tags: where('a list of words with no space, comma or bracket', (tags) => !tagProblem([tags].flat())),
  timeout: COUNT,
  plan: COUNT,
  requires: where('an object', (value) => typeof value === 'object'),
};

const FOR_BLOCKS: Record<keyof BlockOptions, Schema> = { ...FOR_TESTS, concurrency: CONCURRENCY };

/** What is wrong with a call of `describe`, `it`, `testCase` or a hook. */
export function blockProblem(kind: string, name: unknown, options: unknown, body: unknown): string | undefined {
  if (typeof name !== 'string' || name === '') return `${kind} needs a name first, not ${briefly(name)}.`;
  const label = name === kind ? `${kind}()` : `${kind}('${name}')`;
  if (typeof options === 'function')
    return `${label} has its options last. Write ${kind}(name, { timeout: 100 }, body).`;
  if (typeof body !== 'function') return `${label} needs a function for its body, not ${briefly(body)}.`;
  if (isGeneratorFunction(body)) return `The body of ${label} is a generator, which never runs. Remove the *.`;
  if (body.length > 0 && kind !== 'aroundEach') {
    return `The body of ${label} takes a parameter, but there is no done callback. Make it async, or return a promise.`;
  }
  return optionsProblem(label, options, kind === 'describe' ? FOR_BLOCKS : FOR_TESTS);
}
