import fs from 'node:fs';
import path from 'node:path';
import { projectRoot } from '../load/root.js';
import type { Order } from '../model/plan.js';

/** A kind of value that an option takes, from a flag's text or from a configuration. */
export interface Kind<T> {
  /** Ends the sentence "It must be ...". */
  wanted: string;
  /** The value as the run uses it, or `undefined` for a wrong one. Paths are relative to `base`. */
  read(given: unknown, base: string): T | undefined;
  choices?: readonly string[];
  isList?: true;
}

export const BOOLEAN: Kind<boolean> = {
  wanted: 'true or false',
  read: (given) => (typeof given === 'boolean' ? given : undefined),
};

export const TEXT: Kind<string> = {
  wanted: 'text',
  read: (given) => (typeof given === 'string' ? given : undefined),
};

export const PATTERN: Kind<string | RegExp> = {
  wanted: 'a regular expression',
  read: (given) => (given instanceof RegExp || typeof given === 'string' ? given : undefined),
};

/** A path that need not exist. */
export const NEW_PATH: Kind<string> = {
  wanted: 'a path',
  read: (given, base) => (typeof given === 'string' && given !== '' ? path.resolve(base, given) : undefined),
};

/** A path from where it was given, or else from the project's root. */
export const PATH: Kind<string> = {
  wanted: 'a path',
  read(given, base) {
    const tries = [base, projectRoot()].map((folder) => NEW_PATH.read(given, folder));
    return tries.find((file) => file !== undefined && fs.existsSync(file)) ?? tries[0];
  },
};

/** A file, or else the name of a package. */
export const MODULE: Kind<string> = {
  wanted: 'a path or the name of a package',
  read(given, base) {
    const file = PATH.read(given, base);
    return file && (/^\.\.?[\\/]/.test(given as string) || fs.existsSync(file) ? file : (given as string));
  },
};

export function count(least: number): Kind<number> {
  return {
    wanted: `a whole number, ${least} or more`,
    read(given) {
      const value = typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given;
      return Number.isSafeInteger(value) && (value as number) >= least ? (value as number) : undefined;
    },
  };
}

export function either<A, B>(first: Kind<A>, second: Kind<B>): Kind<A | B> {
  return {
    wanted: `${first.wanted}, or ${second.wanted}`,
    read: (given, base) => first.read(given, base) ?? second.read(given, base),
    choices: first.choices ?? second.choices,
  };
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Kind<Choice> {
  return { wanted: choices.join(', '), read: (given) => choices.find((choice) => choice === given), choices };
}

export const COMPARATOR: Kind<Exclude<Order, string>> = {
  wanted: 'in a configuration a comparator',
  read: (given) => (typeof given === 'function' ? (given as Exclude<Order, string>) : undefined),
};

export function listOf<T>(kind: Kind<T>): Kind<T[]> {
  return {
    wanted: `${kind.wanted}, or a list of such`,
    isList: true,
    read(given, base) {
      const values = [given].flat().map((item) => kind.read(item, base));
      return values.includes(undefined) ? undefined : (values as T[]);
    },
  };
}
