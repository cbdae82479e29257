import { safely } from '../model/errors.js';
import type { DiffLine } from '../model/result.js';
import { isRef } from '../model/values.js';
import { align, type Hunk } from './align.js';
import { DiffLines } from './diff-lines.js';
import { Engine, type Mode } from './engine.js';
import { briefly, formatPart } from './format.js';
import { isObject } from './kinds.js';
import { cut, DIFF_WORK, more } from './limits.js';
import { ruleOf } from './matcher.js';
import { pairUp } from './pairing.js';
import { bracketsOf, type Member, type Shape, shapeOf } from './shape.js';
import { addMarked, addTextDiff } from './text-diff.js';

const idOf = ({ label, key, value }: Member): unknown => label ?? (key ? key[0] : value);
const leadOf = ({ label = '', key }: Member): string => (key ? `${briefly(key[0])} => ` : label);
const partsOf = (shape: Shape): Member[] => Array.from({ length: shape.size }, (_, index) => shape.part(index));

/** Writes two values as one listing, in which only the parts that differ are opened. */
class ValueDiff {
  readonly out = new DiffLines();
  readonly #engine: Engine;
  readonly #open: unknown[] = [];

  constructor(readonly mode: Mode) {
    this.#engine = new Engine(mode);
  }

  #isSame(got: Member, expected: Member): boolean {
    if (got.label !== expected.label || !this.#areEqual(got.key?.[0], expected.key?.[0])) return false;
    return this.#areEqual(got.value, expected.value);
  }

  #areEqual(got: unknown, expected: unknown): boolean {
    return Object.is(got, expected) || safely(() => !this.#engine.compare(got, expected)) === true;
  }

  /** Writes the inside of two values, if they are alike enough for that. */
  open(lead: string, gotValue: unknown, expectedValue: unknown, indent: string): boolean {
    const forDiff = this.mode.matchers ? ruleOf(expectedValue)?.forDiff?.(gotValue) : undefined;
    const { got, expected } = forDiff ?? { got: gotValue, expected: expectedValue };
    if (!isObject(got) || !isObject(expected) || ruleOf(expected) || Object.hasOwn(expected, '~standard')) return false;
    const isOverBudget = this.#open.length >= DIFF_WORK.depth || this.#engine.effort > DIFF_WORK.comparisons;
    if (isOverBudget || this.#open.includes(got)) return false;
    const [a, b] = [shapeOf(got, true), shapeOf(expected, true)];
    if (a.isList !== b.isList || a.isAtom || b.isAtom || Math.max(a.size, b.size) > DIFF_WORK.parts) return false;
    const hunks = a.isList ? this.#hunksByOrder(a, b) : this.#hunksByKey(a, b);
    if (a.name === b.name && hunks.every((hunk) => hunk.same)) return false;
    if (a.name !== b.name) this.out.add('expected', indent + lead + bracketsOf(b)[0]);
    this.out.add(a.name === b.name ? 'same' : 'got', indent + lead + bracketsOf(a)[0]);
    this.#open.push(got);
    this.#addHunks(hunks, a, b, `${indent}  `);
    this.#open.pop();
    this.out.add('same', indent + bracketsOf(a)[1]);
    return true;
  }

  #hunksByOrder(a: Shape, b: Shape): Hunk[] {
    const same = (got: number, expected: number) => this.#isSame(a.part(got), b.part(expected));
    return align(a.size, b.size, same, () => this.#engine.effort > DIFF_WORK.comparisons / 2);
  }

  #hunksByKey(a: Shape, b: Shape): Hunk[] {
    const [got, expected] = [partsOf(a), partsOf(b)];
    const unpaired = new Map(expected.map((part, index) => [idOf(part), index]));
    const partners = got.map((part) => {
      const partner = unpaired.get(idOf(part));
      unpaired.delete(idOf(part));
      return partner;
    });
    const unmatched = [...got.keys()].filter((index) => partners[index] === undefined);
    const { extra, missing } = this.#pairByEquality(got, expected, unmatched, [...unpaired.values()]);
    const hunks: Hunk[] = [];
    for (const [index, partner] of partners.entries()) {
      // Parts past the last that can be shown are only counted.
      const isShown = hunks.length <= 2 * this.out.limits.diffLines;
      const same = partner === undefined ? !extra.has(index) : isShown && this.#isSame(got[index]!, expected[partner]!);
      const expectedCount = partner === undefined ? 0 : 1;
      if (same && hunks.at(-1)?.same) hunks.at(-1)!.gotCount++;
      else hunks.push({ same, got: index, expected: partner ?? 0, gotCount: 1, expectedCount });
    }
    return hunks.concat(missing.map((at) => ({ same: false, got: 0, expected: at, gotCount: 0, expectedCount: 1 })));
  }

  /** Pairs the remaining parts by deep equality, and returns those that are still unpaired. */
  #pairByEquality(got: Member[], expected: Member[], unmatched: number[], wanted: number[]) {
    if (!wanted.some((at) => isRef(idOf(expected[at]!)))) return { extra: new Set(unmatched), missing: wanted };
    const entries = (parts: Member[], indexes: number[]) =>
      indexes.map((at) => [parts[at]!.label, parts[at]!.key, parts[at]!.value]);
    const left = this.#engine.drive(pairUp(entries(got, unmatched), entries(expected, wanted)));
    const extra = left.partial ? unmatched : left.extra.map((at) => unmatched[at]!);
    return { extra: new Set(extra), missing: left.missing.map((at) => wanted[at]!) };
  }

  #addHunks(hunks: Hunk[], got: Shape, expected: Shape, indent: string): void {
    const { lineLength } = this.out.limits;
    const folded = { reads: true, width: Infinity, depth: 2, characters: lineLength / 2 };
    this.out.addHunks(hunks, {
      noun: got.size > 0 ? got.noun : expected.noun,
      indent,
      // Cutting an equal value hides no difference, so it needs no count and no --verbose hint.
      same: (index) =>
        this.out.add('same', indent + formatPart(got.part(index), folded).replace(/… \d+ more \w+/g, '…')),
      changed: (hunk) => {
        const count = Math.max(hunk.gotCount, hunk.expectedCount);
        for (let index = 0; index < count; index++) {
          if (this.out.room === 0) return count - index;
          const a = index < hunk.gotCount ? got.part(hunk.got + index) : undefined;
          const b = index < hunk.expectedCount ? expected.part(hunk.expected + index) : undefined;
          this.#addChange(a, b, indent);
        }
        return 0;
      },
    });
  }

  #addChange(got: Member | undefined, expected: Member | undefined, indent: string): void {
    if (got && expected && leadOf(got) === leadOf(expected)) {
      if (this.open(leadOf(got), got.value, expected.value, indent)) return;
      if (this.#addTexts(leadOf(got), got.value, expected.value, indent)) return;
    }
    const options = { reads: true, characters: this.out.limits.characters / 2 };
    const [a = '', b = ''] = [got, expected].map((part) => part && formatPart(part, options));
    const areLines = got && expected && !(a + b).includes('\n') && typeof got.value === typeof expected.value;
    for (const [side, text, other] of [
      ['expected', b, a],
      ['got', a, b],
    ] as const) {
      if (areLines) addMarked(this.out, side, indent, text, other);
      else if (text) this.#addWhole(side, text.split('\n'), indent);
    }
  }

  #addWhole(side: 'got' | 'expected', lines: string[], indent: string): void {
    const most = Math.max(3, Math.floor(this.out.room / 2));
    for (const line of lines.slice(0, most)) this.out.add(side, indent + cut(line, this.out.limits.lineLength));
    if (lines.length > most) this.out.add('gap', indent + more(lines.length - most, 'line'));
  }

  #addTexts(lead: string, got: unknown, expected: unknown, indent: string): boolean {
    if (typeof got !== 'string' || typeof expected !== 'string' || !needsTextDiff(got, expected)) return false;
    this.out.add('same', `${indent}${lead}\``);
    addTextDiff(this.out, got, expected, `${indent}  `);
    this.out.add('same', `${indent}\``);
    return true;
  }
}

/** Whether two strings are too long, or have too many lines, to be told apart at a glance. */
export function needsTextDiff(got: string, expected: string): boolean {
  return [got, expected].some((text) => text.length > 60 || /\n[^]/.test(text));
}

/** A structural diff of two objects, if they have a structure in common. It never throws. */
export function diffValues(got: unknown, expected: unknown, mode: Mode): DiffLine[] | undefined {
  const diff = new ValueDiff(mode);
  return safely(() => diff.open('', got, expected, '')) ? diff.out.lines : undefined;
}
