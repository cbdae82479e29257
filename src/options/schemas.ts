// The kinds of value that only options have. A flag gives text, so numbers are also accepted as digits.
import fs from 'node:fs';
import path from 'node:path';
import type { Plugin } from '../model/plugin.js';
import { arrayOf, FUNCTION, objectWith, TEXT, wholeNumber, type Schema } from '../model/schema.js';

export const METRICS = ['lines', 'statements', 'branches', 'functions'] as const;

export type Threshold = { [Metric in (typeof METRICS)[number]]?: number };

/** A path that need not exist. */
export const NEW_PATH: Schema<string> = {
  wanted: 'a path',
  parse: (given, folder = '') => (typeof given === 'string' && given !== '' ? path.resolve(folder, given) : undefined),
};

/** A path relative to where it was given, or else to the project's root. */
export function pathIn(root: string): Schema<string> {
  return {
    wanted: 'a path',
    parse(given, folder) {
      const candidates = [folder, root].map((base) => NEW_PATH.parse(given, base));
      return candidates.find((file) => file !== undefined && fs.existsSync(file)) ?? candidates[0];
    },
  };
}

/** A glob, with or without a `!` in front. It parses to one that starts from the root. */
export function globIn(root: string): Schema<string> {
  return {
    wanted: 'a glob',
    parse(given, folder = root) {
      const [, negation, glob] = (typeof given === 'string' && /^(!(?!\())?(.+)$/s.exec(given)) || [];
      if (glob === undefined || glob === '!') return undefined;
      return (negation ?? '') + path.relative(root, path.resolve(folder, glob)).replaceAll(path.sep, '/');
    },
  };
}

export const PLUGINS: Schema<Plugin[]> = {
  ...arrayOf(objectWith<Plugin>({ name: TEXT, transform: FUNCTION })),
  wanted: 'a list of plug-ins, each { name, transform(text, file) }',
};

/** A file, or else the name of a package. */
export function moduleIn(root: string): Schema<string> {
  return {
    wanted: 'a path or the name of a package',
    parse(given, folder) {
      const file = pathIn(root).parse(given, folder);
      return file && (/^\.\.?[\\/]/.test(given as string) || fs.existsSync(file) ? file : (given as string));
    },
  };
}

export function count(least: number): Schema<number> {
  const { wanted, parse } = wholeNumber(least);
  return { wanted, parse: (given) => parse(typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given) };
}

function percentage(given: unknown): number | undefined {
  const value = typeof given === 'string' && /^\d+(?:\.\d+)?%?$/.test(given.trim()) ? parseFloat(given) : given;
  return typeof value === 'number' && value >= 0 && value <= 100 ? value : undefined;
}

function pairsIn(given: unknown): unknown[][] {
  if (percentage(given) !== undefined) return METRICS.map((metric) => [metric, given]);
  if (typeof given === 'string') return given.split(',').map((pair) => pair.trim().split('='));
  return Object.entries(Object(given));
}

export const THRESHOLD: Schema<Threshold> = {
  wanted: `a percentage, or one each for any of ${METRICS.join(', ')}, as in 'lines=90,branches=80'`,
  parse(given) {
    const pairs = pairsIn(given).map(([metric, least]) => [METRICS.find((it) => it === metric), percentage(least)]);
    return pairs.length === 0 || pairs.flat().includes(undefined) ? undefined : Object.fromEntries(pairs);
  },
};
