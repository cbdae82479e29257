import type { Kind } from './kinds.js';

export const METRICS = ['lines', 'statements', 'branches', 'functions'] as const;

export type Threshold = { [Metric in (typeof METRICS)[number]]?: number };

function percentage(given: unknown): number | undefined {
  const value = typeof given === 'string' && /^\d+(?:\.\d+)?%?$/.test(given.trim()) ? parseFloat(given) : given;
  return typeof value === 'number' && value >= 0 && value <= 100 ? value : undefined;
}

function pairsIn(given: unknown): unknown[][] {
  if (percentage(given) !== undefined) return METRICS.map((metric) => [metric, given]);
  if (typeof given === 'string') return given.split(',').map((pair) => pair.trim().split('='));
  return Object.entries(Object(given));
}

/** One percentage for every metric, or one each for some of them. */
export const THRESHOLD: Kind<Threshold> = {
  wanted: `a percentage, or one each for any of ${METRICS.join(', ')}, as in 'lines=90,branches=80'`,
  read(given) {
    const pairs = pairsIn(given).map(([metric, least]) => [METRICS.find((it) => it === metric), percentage(least)]);
    return pairs.length === 0 || pairs.flat().includes(undefined) ? undefined : Object.fromEntries(pairs);
  },
};
