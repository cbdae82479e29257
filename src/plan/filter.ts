import { UsageError } from '../model/errors.js';
import { nearest } from '../model/nearest.js';
import type { Test } from '../model/suite.js';
import { parseTagExpression, type TagExpression } from './tag-expression.js';

export interface FilterOptions {
  tags: readonly string[];
  excludeTags: readonly string[];
  include: readonly (string | RegExp)[];
  exclude: readonly (string | RegExp)[];
}

function patternFrom(option: string, given: string | RegExp): RegExp {
  try {
    return typeof given === 'string' ? new RegExp(given) : new RegExp(given.source, given.flags.replace(/[gy]/g, ''));
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1)!.toLowerCase();
    throw new UsageError(
      `--${option} '${given}' is not a regular expression: ${cause}. Put \\ before a plain bracket or *.`,
    );
  }
}

/** Chooses tests by tag and by name. */
export class Filter {
  readonly #tags: TagExpression[];
  readonly #excludeTags: TagExpression[];
  readonly #include: RegExp[];
  readonly #exclude: RegExp[];
  readonly #admitsAll: boolean;

  constructor({ tags, excludeTags, include, exclude }: FilterOptions) {
    this.#tags = tags.map(parseTagExpression);
    this.#excludeTags = excludeTags.map(parseTagExpression);
    this.#include = include.map((given) => patternFrom('include', given));
    this.#exclude = exclude.map((given) => patternFrom('exclude', given));
    this.#admitsAll = !this.hasInclusions && excludeTags.length + exclude.length === 0;
  }

  /** Whether `--tags` or `--include` is given. A class with no tests is then left out. */
  get hasInclusions(): boolean {
    return this.#tags.length + this.#include.length > 0;
  }

  get namesTags(): boolean {
    return this.#tags.length + this.#excludeTags.length > 0;
  }

  admits(test: Test): boolean {
    return this.#admitsAll || test.isBroken || (this.admitsTags(test) && this.#admitsName(test));
  }

  admitsTags({ tags }: Test): boolean {
    const tagged = (expression: TagExpression): boolean => expression.matches(tags);
    return !this.#excludeTags.some(tagged) && (this.#tags.length === 0 || this.#tags.some(tagged));
  }

  #admitsName({ name, method = name }: Test): boolean {
    // A pattern such as `adds$` is meant for the method, and so for each of its cases.
    const named = (pattern: RegExp): boolean => pattern.test(name) || pattern.test(method);
    return !this.#exclude.some(named) && (this.#include.length === 0 || this.#include.some(named));
  }

  /**
   * A warning for each tag in the filter that no test has. If some files were not loaded, they may have the tag, so
   * only likely typos are reported.
   */
  unknownTagWarnings(carried: ReadonlySet<string>, isComplete: boolean): string[] {
    const named = new Set([...this.#tags, ...this.#excludeTags].flatMap(({ names }) => names));
    return [...named].flatMap((tag) => {
      const better = nearest(tag, carried);
      if (carried.has(tag) || !(isComplete || better)) return [];
      return `No ${isComplete ? '' : 'loaded '}test has the tag '${tag}'.${better ? ` Did you mean '${better}'?` : ''}`;
    });
  }
}
