import type { KeyObject, webcrypto } from 'node:crypto';
import { types } from 'node:util';
import { type HiddenState, hiddenStateOf, isNewlyMade, readState, UNREADABLE } from './hidden.js';
import { compareFields, compareKeys, stepTo } from './keys.js';
import { classOf, primitiveOf, type Fields, isNative, type ObjectKind, kindOf, keysOf, tagOf } from './kinds.js';
import { compareArrays, compareBytes } from './lists.js';
import { ABSENT, type Comparison, type Difference, differs, differsAt } from './matcher.js';
import { compareMaps, compareSets } from './unordered.js';

/** What a pair inherits from the pairs that hold it. */
export interface Inherited {
  classes: boolean;
  makers: readonly unknown[];
}

// Like Node, this goes by the constructor, unless `constructor` is only the name of a key.
function isSameClass(got: object, expected: object): boolean {
  const { constructor } = got;
  const isMeant = Object.hasOwn(got, 'constructor')
    ? typeof constructor === 'function' && isNative(constructor)
    : constructor !== undefined;
  if (isMeant) return constructor === expected.constructor;
  return Object.getPrototypeOf(got) === Object.getPrototypeOf(expected);
}

function classDifference(got: object, expected: object): Difference {
  const [gotClass, expectedClass] = [classOf(got), classOf(expected)];
  return differs(got, expected, () =>
    gotClass === expectedClass
      ? `the values are of two different classes that are both named ${gotClass}`
      : `expected an object of class ${expectedClass}, got one of class ${gotClass}`,
  );
}

function hiddenDifference(got: object, expected: object, why: string): Difference {
  return {
    ...differs(got, expected, () => `cannot tell whether two ${classOf(got)} objects are equal: ${why}`),
    advice: 'Compare values that you read from them, or use is() to check that they are the same object.',
  };
}

function* compareErrors(got: Fields, expected: Fields): Comparison {
  const difference = yield* compareFields(got, expected, ['name', 'message', 'cause', 'errors']);
  const hasCause = Object.hasOwn(got, 'cause');
  if (difference || hasCause === Object.hasOwn(expected, 'cause')) return difference;
  return differsAt(stepTo('cause'), hasCause ? got.cause : ABSENT, hasCause ? ABSENT : expected.cause);
}

function* compareCryptoKeys(got: object, expected: object): Comparison {
  const { KeyObject: keys } = require('node:crypto') as typeof import('node:crypto');
  const material = (key: object) => (types.isKeyObject(key) ? key : keys.from(key as webcrypto.CryptoKey)) as KeyObject;
  if (!material(got).equals(material(expected))) return differs(got, expected, () => 'the keys differ');
  return yield* compareFields(got as Fields, expected as Fields, ['algorithm', 'extractable', 'usages']);
}

function* compareContents(got: Fields, expected: Fields, kind: ObjectKind): Comparison {
  if (!Object.is(primitiveOf(got, kind), primitiveOf(expected, kind))) return differs(got, expected);
  switch (kind) {
    case 'set':
      return yield* compareSets(got as never, expected as never);
    case 'map':
      return yield* compareMaps(got as never, expected as never);
    case 'error':
      return yield* compareErrors(got, expected);
    case 'regexp':
      return yield* compareFields(got, expected, ['lastIndex']);
    case 'key':
      return yield* compareCryptoKeys(got, expected);
    case 'entries':
      return (
        (yield { got: Array.from(got as never), expected: Array.from(expected as never) }) && differs(got, expected)
      );
    case 'opaque':
      return hiddenDifference(got, expected, 'their contents cannot be read synchronously');
    default:
      return undefined;
  }
}

function* compareHidden(got: object, expected: object, { readers }: HiddenState, { makers }: Inherited): Comparison {
  const maker: unknown = Object.getPrototypeOf(got);
  let seen = false;
  for (const reader of readers) {
    const pair = { got: readState(reader, got), expected: readState(reader, expected) };
    if (pair.got === UNREADABLE && pair.expected === UNREADABLE) continue;
    const isMade = typeof pair.got === 'object' && isNewlyMade(pair.got, readState(reader, got));
    if (isMade && makers.includes(maker)) continue;
    const step = () => (reader.name.startsWith('[') ? reader.name : `.${reader.name}`);
    const difference = yield { ...pair, step, makers: isMade ? [...makers, maker] : makers };
    if (difference) return difference;
    seen = true;
  }
  if (seen) return undefined;
  return hiddenDifference(got, expected, 'their state is private, and no public getter or toJSON shows it');
}

// These keep internal caches under symbol keys, which differ between versions of Node.
const INTERNAL_SYMBOLS = new Set<ObjectKind>(['url', 'entries', 'key']);

function* compareParts(got: Fields, expected: Fields, kind: ObjectKind): Comparison {
  if (kind === 'array') return yield* compareArrays(got as never, expected as never);
  if (kind === 'bytes') return yield* compareBytes(got, expected);
  // A DOM node's own keys belong to its library or a framework, so only its HTML counts.
  if (kind === 'node') return yield* compareContents(got, expected, kind);
  const list = INTERNAL_SYMBOLS.has(kind) ? Object.keys : keysOf;
  return (yield* compareContents(got, expected, kind)) ?? (yield* compareKeys(got, expected, list));
}

/** Compares two objects that are not identical. */
export function* compareObjects(got: object, expected: object, context: Inherited): Comparison {
  const kind = kindOf(got);
  if (kind !== kindOf(expected)) return differs(got, expected);
  const sameClass = isSameClass(got, expected);
  const state = hiddenStateOf(got, kind);
  if (!sameClass && (context.classes || state?.certain || hiddenStateOf(expected, kind)?.certain)) {
    return classDifference(got, expected);
  }
  if ((context.classes || kind === 'bytes') && tagOf(got) !== tagOf(expected)) return differs(got, expected);
  const difference = yield* kind === 'object'
    ? compareKeys(got as Fields, expected as Fields, keysOf)
    : compareParts(got as Fields, expected as Fields, kind);
  if (difference || !state || !sameClass) return difference;
  const hidden = yield* compareHidden(got, expected, state, context);
  return hidden?.advice && hidden.got === got && !state.certain ? undefined : hidden;
}
