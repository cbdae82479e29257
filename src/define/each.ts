import type { DataFiles } from '../data/data-files.js';
import { addProblem } from './declarations.js';
import { decorator, isDecoratorCall } from './decorate.js';

type Listed = Readonly<Record<string, unknown>> | Iterable<unknown> | DataFiles;

/** The cases of a test: by name, as a list, or from data files; or a promise of those, or a function that returns them. */
export type Cases = Listed | PromiseLike<Listed> | (() => Listed | PromiseLike<Listed>);

/** Undoes the `readonly` that comes with literal types. The instances of classes stay as they are. */
type Writable<T> = T extends readonly unknown[] | Readonly<Record<string, unknown>>
  ? { -readonly [Key in keyof T]: Writable<T[Key]> }
  : T;

type CaseIn<Given> =
  Given extends ReadonlyMap<unknown, infer Case>
    ? Case
    : Given extends Iterable<infer Case>
      ? Case
      : Given[keyof Given];

type AsArguments<Case> = Case extends readonly unknown[] ? Case : [Case];

/** What a method must accept. The types in a data file are not known, so there any parameters will do. */
type ArgumentsIn<Given> = Given extends () => infer Result
  ? ArgumentsIn<Result>
  : Given extends PromiseLike<infer Value>
    ? ArgumentsIn<Value>
    : Given extends DataFiles
      ? never[]
      : AsArguments<Writable<CaseIn<Given>>>;

type Taking<Args> = (...args: Args extends readonly unknown[] ? Args : never) => unknown;

/** A decorator for a method that takes these arguments, as a standard decorator or under `experimentalDecorators`. */
export interface ForMethodTaking<Args> {
  (method: Taking<Args>, context: { kind: 'method'; static: false; private: false }): void;
  <Method extends Taking<Args>>(prototype: object, name: string, descriptor: TypedPropertyDescriptor<Method>): void;
}

/**
 * Marks a method as a test that runs once for each case, with its own setup, teardown and plan. A case that is an array
 * is spread into the arguments; any other case is the one argument.
 * So `@Each({ small: [1, 2, 3] })` on `test_adds(a, b, sum)` makes the test `test_adds [small]`.
 */
export function Each<const Given extends Cases>(cases: Given): ForMethodTaking<ArgumentsIn<Given>>;
export function Each(...args: unknown[]): unknown {
  const isBare = args.length > 1;
  const mark = decorator('@Each', ['method'], ({ marks }) => {
    marks.test = true;
    if (isBare) addProblem(marks, '@Each takes one argument, its cases: write @Each([1, 2, 3]).');
    else if (marks.cases) addProblem(marks, '@Each is used twice. Put all the cases into one.');
    else marks.cases = { given: args[0] };
  });
  return isBare && isDecoratorCall(args) ? mark(...args) : mark;
}
