import type { Alias, Node, Pair, ParsedNode } from 'yaml';
import { briefly } from '../compare/format.js';
import { isPlainObject } from '../compare/types/simple.js';
import { isRef } from '../model/values.js';
import { exactValue } from './numbers.js';
import { setKey } from './raw-case.js';

const yaml = require('yaml') as typeof import('yaml');

const MOST_ALIASED_VALUES = 10_000_000;
const ORDERED_MAP = 'tag:yaml.org,2002:omap';

type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

/** A file's anchors so far, and how many values its aliases have expanded to. */
export interface Anchors {
  byName: Map<string, { value: unknown; size: number }>;
  aliased: number;
}

/**
 * Turns nodes into values. The library's own `toJS` searches the whole document for each alias, which takes quadratic
 * time when every case refers to the same defaults.
 */
export class YamlValues {
  readonly #anchors: Anchors;
  readonly #fail: (node: Node, message: string) => never;
  /** How many values there have been so far, with aliases written out. */
  #size = 0;

  constructor(anchors: Anchors, fail: (node: Node, message: string) => never) {
    this.#anchors = anchors;
    this.#fail = fail;
  }

  of(node: ParsedNode | null): unknown {
    if (node === null) return null;
    if (yaml.isAlias(node)) return this.#follow(node);
    const before = this.#size++;
    let value: unknown;
    if (yaml.isScalar(node)) value = typeof node.value === 'number' ? exactValue(node.value, node.source) : node.value;
    else if (yaml.isMap(node) || node.tag === ORDERED_MAP) value = this.#mapping(node, node.items as ParsedPair[]);
    else
      value = node.items.map((item) => (yaml.isPair(item) ? this.#mapping(node, [item as ParsedPair]) : this.of(item)));
    if (node.anchor) this.#anchors.byName.set(node.anchor, { value, size: this.#size - before });
    return value;
  }

  #follow(alias: Alias): unknown {
    const name = alias.source;
    const anchor = this.#anchors.byName.get(name);
    if (!anchor) this.#fail(alias, `the alias *${name} needs a complete &${name} before it. Put text in quotes.`);
    this.#size += anchor.size;
    this.#anchors.aliased += anchor.size;
    if (this.#anchors.aliased <= MOST_ALIASED_VALUES) return anchor.value;
    return this.#fail(alias, `aliases stand for more than the limit of ${MOST_ALIASED_VALUES} values.`);
  }

  #mapping(map: Node, pairs: readonly ParsedPair[]): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    let merged: unknown[] = [];
    for (const pair of pairs) {
      const key = this.of(pair.key);
      const value = this.of(pair.value);
      // A merge key, `<<`, is the only scalar that is read as a symbol.
      if (typeof key === 'symbol') merged = merged.concat(value);
      else if (isRef(key)) this.#fail(pair.key, 'a key must be plain text. Put it in quotes.');
      else if (Object.hasOwn(object, String(key))) {
        this.#fail(pair.key, `the key ${briefly(key)} appears twice. Start each case of a list with "- ".`);
      } else setKey(object, String(key), value);
    }
    if (!merged.every(isPlainObject)) this.#fail(map, '<< can merge only mappings.');
    return merged.reduce((own, defaults) => ({ ...defaults, ...own }), object);
  }
}
