import type { Alias, Node, ParsedNode, YAMLError, YAMLMap } from 'yaml';
import { briefly } from '../compare/format.js';
import { isPlainObject } from '../compare/types/simple.js';
import { DEEPEST_NESTING, entriesOf, mistakeIn, setKey, type Entry, type Source } from './source.js';

const yaml = require('yaml') as typeof import('yaml');

const MOST_ALIASED_VALUES = 10_000_000;

const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  RESOURCE_EXHAUSTION: `values are nested past the limit of ${DEEPEST_NESTING} levels`,
};

/**
 * Turns nodes into values. The library's own `toJS` searches the whole document for each alias, which takes quadratic
 * time when every case refers to the same defaults.
 */
class Values {
  readonly #anchors = new Map<string, { value: unknown; size: number }>();
  readonly #refuse: (node: Node, message: string) => never;
  /** How many values there have been so far, with aliases written out. */
  #size = 0;
  #aliased = 0;

  constructor(refuse: (node: Node, message: string) => never) {
    this.#refuse = refuse;
  }

  of(node: ParsedNode | null, depth = 1): unknown {
    if (node === null) return null;
    if (yaml.isAlias(node)) return this.#follow(node);
    if (depth > DEEPEST_NESTING) this.#refuse(node, `${CAUSES.RESOURCE_EXHAUSTION}.`);
    const before = this.#size++;
    let value: unknown;
    if (yaml.isScalar(node)) value = node.value;
    else if (yaml.isMap(node)) value = this.#mapping(node, depth);
    else value = node.items.map((item) => this.of(item, depth + 1));
    if (node.anchor) this.#anchors.set(node.anchor, { value, size: this.#size - before });
    return value;
  }

  #follow(alias: Alias): unknown {
    const name = alias.source;
    const anchor = this.#anchors.get(name);
    if (!anchor) this.#refuse(alias, `the alias *${name} needs a complete &${name} before it. Put text in quotes.`);
    this.#size += anchor.size;
    this.#aliased += anchor.size;
    if (this.#aliased <= MOST_ALIASED_VALUES) return anchor.value;
    return this.#refuse(alias, `aliases stand for more than the limit of ${MOST_ALIASED_VALUES} values.`);
  }

  #mapping(map: YAMLMap.Parsed, depth: number): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    let merged: unknown[] = [];
    for (const pair of map.items) {
      const key = this.of(pair.key, depth + 1);
      const value = this.of(pair.value, depth + 1);
      // A merge key, `<<`, is the only scalar that is read as a symbol.
      if (typeof key === 'symbol') merged = merged.concat(value);
      else if (Object(key) === key) this.#refuse(pair.key, 'a key must be plain text. Put it in quotes.');
      else if (Object.hasOwn(object, String(key))) {
        this.#refuse(pair.key, `the key ${briefly(key)} appears twice. Start each case of a list with "- ".`);
      } else setKey(object, String(key), value);
    }
    if (!merged.every(isPlainObject)) this.#refuse(map, '<< can merge only mappings.');
    return merged.reduce((own, defaults) => ({ ...defaults, ...own }), object);
  }
}

export function parseYaml({ file, text }: Source): Entry[] {
  const lineCounter = new yaml.LineCounter();
  const lineOf = (node: Node): number => lineCounter.linePos(node.range![0]).line;
  const values = new Values((node, message) => {
    throw mistakeIn(file, lineOf(node), message);
  });
  // The library's check for repeated keys is quadratic too.
  const options = { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false };

  const documents = yaml.parseAllDocuments(text, options).map(({ contents, errors, warnings }) => {
    const fault = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (fault) {
      const { line } = lineCounter.linePos(fault.pos[0]);
      throw mistakeIn(file, line, `invalid YAML: ${CAUSES[fault.code] ?? fault.message}.`);
    }
    const value = values.of(contents);
    if (value === null || contents === null) return [];
    return entriesOf(value, yaml.isSeq(contents) ? contents.items.map(lineOf) : [lineOf(contents)]);
  });
  const entries = documents.flat();
  return entries.length > 1 ? entries.map((entry, index) => ({ ...entry, label: `case ${index + 1}` })) : entries;
}
