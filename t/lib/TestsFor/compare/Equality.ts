import { createSecretKey } from 'node:crypto';
import { isDeeply, TestClass } from 'testsfor';
import { cmpDeeply, ignore } from 'testsfor/deep';
import { fails, passes } from '../../support/verdicts.js';

const symbol = Symbol('key');
const nest = (leaf, wrap, depth = 100_000) => Array.from({ length: depth }).reduce(wrap, leaf);
const looped = (name) => {
  const node = { name, children: [] };
  node.children.push({ parent: node });
  return node;
};

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  get doubled() {
    return new Money(this.#cents * 2);
  }
}

class Token {
  #text;
  constructor(text) {
    this.#text = text;
  }
  toJSON() {
    return this.#text;
  }
}

class Tree {
  #children;
  constructor(...children) {
    this.#children = children;
  }
  get children() {
    return [...this.#children];
  }
}

class Secret {
  #value;
  constructor(value) {
    this.#value = value;
  }
  check(guess) {
    return guess === this.#value;
  }
}

// Each makes equal values from equal numbers, and unequal ones from 1 and 2.
const MAKERS = {
  date: (n) => new Date(n),
  regexp: (n) => new RegExp(`${n}`),
  lastIndex: (n) => Object.assign(/a/g, { lastIndex: n }),
  url: (n) => new URL(`file:///${n}`),
  query: (n) => new URLSearchParams(`a=${n}`),
  headers: (n) => new Headers({ a: `${n}` }),
  bytes: (n) => Buffer.from([0, n]),
  longBytes: (n) => Object.assign(Buffer.alloc(100_000), { n }),
  floats: (n) => Float64Array.of(NaN, n === 1 ? 0 : -0),
  buffer: (n) => Uint8Array.of(n).buffer,
  view: (n) => new DataView(Uint8Array.of(n).buffer),
  boxed: (n) => Object(n),
  message: (n) => new Error(`${n}`),
  cause: (n) => new Error('x', { cause: { n } }),
  undefinedCause: (n) => new Error('x', n === 1 ? { cause: undefined } : {}),
  members: (n) => new AggregateError([n]),
  symbolKey: (n) => ({ [symbol]: n }),
  undefinedKey: (n) => (n === 1 ? { a: undefined } : {}),
  hole: (n) => Object.assign([], { 1: 1 }, n === 1 && { 0: undefined }),
  sparse: (n) => Object.assign([], { 4_000_000_000: n }),
  namedKey: (n) => Object.assign([1], { n }),
  prototype: (n) => (n === 1 ? {} : Object.create(null)),
  setOfObjects: (n) => new Set([{ a: 1 }, { a: 1 }, { a: n }]),
  mapOfObjects: (n) =>
    new Map([
      [{}, 1],
      [{}, n],
    ]),
  secretKey: (n) => createSecretKey(Buffer.from([n])),
  cycle: looped,
  getter: (n) => new Money(n),
  toJSON: (n) => new Token(n),
  copiedChildren: (n) => new Tree(new Tree(new Tree(new Money(n)))),
  locale: (n) => new Intl.Locale(n === 1 ? 'en' : 'de'),
};

export class TestsForEquality extends TestClass {
  test_each_kind_of_value() {
    for (const [name, make] of Object.entries(MAKERS)) {
      passes(() => [isDeeply(make(1), make(1)), cmpDeeply(make(2), make(2))], name);
      fails(() => isDeeply(make(1), make(2)), /^(?!the check threw)/, name);
      fails(() => cmpDeeply(make(2), make(1)), /^(?!the check threw)/, name);
    }
  }

  test_invalid_dates_and_shared_references_are_equal() {
    const shared = {};
    passes(() => [isDeeply(new Date(NaN), new Date(NaN)), isDeeply([shared, shared], [{}, {}])]);
  }

  test_state_that_cannot_be_seen_is_never_equal() {
    fails(() => isDeeply(new Secret(1), new Secret(1)), /private, and no public getter or toJSON/);
    for (const make of [() => new WeakMap(), () => Promise.resolve(), () => [1].values(), () => new Blob(['a'])]) {
      fails(() => isDeeply([make()], [make()]), /cannot tell whether two/);
    }
  }

  test_a_proxy_does_not_hide_what_a_map_or_a_date_holds() {
    const forwarding = {
      get: (target, key) => (key === 'constructor' ? target[key] : (target[key]?.bind?.(target) ?? target[key])),
    };
    for (const make of [(n) => new Map([[0, n]]), (n) => new Date(n)]) {
      passes(() => isDeeply(new Proxy(make(1), forwarding), new Proxy(make(1), forwarding)));
      fails(() => isDeeply(new Proxy(make(1), forwarding), new Proxy(make(2), forwarding)), /expected/);
      fails(() => isDeeply(new Proxy(make(1), {}), new Proxy(make(2), {})), /cannot tell/);
    }
  }

  test_private_methods_and_statics_hide_nothing() {
    class Tidy {
      static #made = 0;
      label = '#text = 1';
      #count() {
        return /#pattern;/.test('') || Tidy.#made++;
      }
      use() {
        return this.#count();
      }
    }
    passes(() => isDeeply(new Tidy(), new Tidy()));
  }

  test_cycles_of_different_lengths() {
    const [short, long] = [{}, { next: {} }];
    short.next = short;
    long.next.next = long;
    fails(() => isDeeply(short, long), /next: the got value is circular/);
    passes(() => cmpDeeply(short, { next: { next: ignore() } }));
  }

  test_a_link_to_the_wrong_ancestor_differs() {
    const linked = (pick) => {
      const root = { branch: { leaf: {} } };
      root.branch.leaf.owner = pick(root);
      return root;
    };
    fails(
      () =>
        isDeeply(
          linked((root) => root),
          linked((root) => root.branch),
        ),
      /^branch\.leaf\.owner/,
    );
  }

  test_a_hundred_thousand_levels() {
    passes(() =>
      isDeeply(
        nest(1, (x) => [x]),
        nest(1, (x) => [x]),
      ),
    );
    fails(
      () =>
        cmpDeeply(
          nest(1, (x) => ({ x })),
          nest(2, (x) => ({ x })),
        ),
      /^x\.x.* …99984 steps… .*: expected 2, got 1$/,
    );
  }

  test_shared_parts_are_compared_once() {
    const doubling = () => nest(1, (x) => [x, x], 200);
    passes(() => [isDeeply(doubling(), doubling()), cmpDeeply(doubling(), doubling())]);
  }

  test_a_getter_that_throws_fails_the_assertion() {
    const broken = {
      get a() {
        return null.x;
      },
    };
    fails(() => isDeeply(broken, { a: 1 }), /the check threw: TypeError/);
  }
}
