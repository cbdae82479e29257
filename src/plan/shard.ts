import path from 'node:path';
import type { ShardInfo } from '../model/event.js';
import type { Plan } from '../model/plan.js';
import { compareText } from '../model/text.js';
import type { Selection } from './planner.js';
import type { Part } from './shard-choice.js';

/** Divides names into at most `total` parts of similar cost: the most costly first, each to the lightest part. */
export function divide(names: readonly string[], total: number, costOf: (name: string) => number): string[][] {
  const parts = Array.from({ length: Math.min(total, names.length) }, () => ({ names: [] as string[], cost: 0 }));
  const items = names.map((name) => ({ name, cost: costOf(name) }));
  for (const { name, cost } of items.sort((a, b) => b.cost - a.cost || compareText(a.name, b.name))) {
    const lightest = parts.reduce((best, part) => (part.cost < best.cost ? part : best));
    lightest.names.push(name);
    lightest.cost += cost;
  }
  return parts.map((part) => part.names.sort(compareText));
}

/** One part of a run. It is made of whole files, so that it can be chosen before any of them loads. */
export class Shard {
  /** The selection of this part alone. */
  readonly selection: Selection;
  readonly #mayBeEmpty: boolean;
  #parts: string[][] = [];

  /** `costOf` gets a path relative to the root. */
  constructor(
    private readonly part: Part,
    whole: Selection,
    costOf: (file: string) => number,
  ) {
    const narrowFiles = (needed: readonly string[]): string[] => {
      const files = whole.narrowFiles?.(needed) ?? needed;
      this.#parts = divide(
        files.map((file) => whole.context.relative(file)),
        part.total,
        costOf,
      );
      const own = new Set(this.#parts[part.index - 1]);
      return files.filter((file) => own.has(whole.context.relative(file)));
    };
    this.#mayBeEmpty = whole.passWithNoTests || whole.narrowFiles !== undefined || whole.only !== undefined;
    this.selection = { ...whole, narrowFiles };
  }

  /** What `merge` needs to tell whether the parts add up to the run that was asked for. */
  describe(plan: Plan | undefined): ShardInfo {
    const unmatched = (plan?.unmatched ?? []).map(this.#portable);
    return { ...this.part, selection: this.#digest(), unmatched, mayBeEmpty: this.#mayBeEmpty };
  }

  /** A target in a form that is the same on every machine. */
  readonly #portable = (target: string): string =>
    path.isAbsolute(target) ? this.selection.context.relative(target) : target.replaceAll('\\', '/');

  // It covers the division itself, so shards that read different timings cannot pass for one run.
  #digest(): string {
    const { classes, tags, excludeTags, include, exclude, only = [] } = this.selection;
    const choices = [classes.map(this.#portable), tags, excludeTags, include, exclude, [...only]];
    const text = JSON.stringify([this.#parts, choices.map((list) => list.map(String).sort(compareText))]);
    const { createHash } = require('node:crypto') as typeof import('node:crypto');
    return createHash('sha256').update(text).digest('hex').slice(0, 16);
  }
}
