import path from 'node:path';
import { afterFile } from './calls.js';
import type { CompatProject } from './runner.js';

// Saved now, because tests may mock them.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
const { env } = process;

function isSame(now: PropertyDescriptor | undefined, before: PropertyDescriptor): boolean {
  return now !== undefined && Object.is(now.value, before.value) && now.get === before.get && now.set === before.set;
}

/** The language's own objects that tests change most. */
export const LANGUAGE_OBJECTS = [
  Object,
  Function,
  Array,
  String,
  Number,
  Boolean,
  BigInt,
  Date,
  RegExp,
  Error,
  Map,
  Set,
  Promise,
  Intl.DateTimeFormat,
]
  .flatMap((each) => [each, each.prototype as object])
  .concat(JSON, Math, Intl);

/** Returns a function that gives an object the properties that it has now, or `only` those. It calls no getter. */
export function saveProperties(target: object, only?: readonly PropertyKey[]): () => void {
  const keys = (): PropertyKey[] => only?.filter((key) => Object.hasOwn(target, key)) ?? ownKeys(target);
  const saved = new Map(keys().map((key) => [key, getOwnPropertyDescriptor(target, key)!]));
  return () => {
    for (const key of keys()) if (!saved.has(key)) deleteProperty(target, key);
    for (const [key, before] of saved) {
      if (!isSame(getOwnPropertyDescriptor(target, key), before)) defineProperty(target, key, before);
    }
  };
}

/**
 * Returns a function that puts in place what one file has changed in these objects. Its result takes the changes away
 * again, and keeps them for the next call. `isShared` names the properties that stay as they are.
 */
export function ownChanges(targets: readonly object[], isShared: (key: PropertyKey) => boolean): () => () => void {
  type Properties = Map<PropertyKey, PropertyDescriptor | undefined>;
  const read = (target: object): Properties =>
    new Map(ownKeys(target).map((key) => [key, getOwnPropertyDescriptor(target, key)]));
  const write = (target: object, key: PropertyKey, to: PropertyDescriptor | undefined): boolean =>
    to ? defineProperty(target, key, to) : deleteProperty(target, key);
  const states = targets.map((target) => ({ target, changes: new Map() as Properties }));
  return () => {
    const others = targets.map(read);
    for (const { target, changes } of states) for (const [key, own] of changes) write(target, key, own);
    return () =>
      states.forEach(({ target, changes }, index) => {
        const [before, now] = [others[index]!, read(target)];
        changes.clear();
        for (const key of new Set([...before.keys(), ...now.keys()])) {
          const earlier = before.get(key);
          if ((earlier && isSame(now.get(key), earlier)) || isShared(key)) continue;
          changes.set(key, now.get(key));
          write(target, key, earlier);
        }
      });
  };
}

/** Returns a function that brings back the present environment variables. */
export function saveEnvironment(): () => void {
  const saved = { ...env };
  return () => {
    process.env = env;
    for (const key of Object.keys(env)) if (!(key in saved)) delete env[key];
    for (const [key, value] of Object.entries(saved)) if (env[key] !== value) env[key] = value;
  };
}

function forgetPackages(names: readonly string[]): void {
  const folders = names.map((name) => path.join(path.sep, 'node_modules', name, path.sep));
  for (const file of Object.keys(require.cache)) {
    if (!file.endsWith('.node') && folders.some((folder) => file.includes(folder))) delete require.cache[file];
  }
}

/**
 * Call it before a file loads. When its tests have ended, the globals, the console and the environment variables are as
 * they were, and its instances of the project's modules are gone. Packages are shared, except `reloadPackages`.
 */
export function isolateFile({ context, reloadPackages = [] }: CompatProject): void {
  const undos = [saveProperties(globalThis), saveProperties(console), saveEnvironment()];
  forgetPackages(reloadPackages);
  afterFile('isolation', () => {
    context.loader.setModulesAside();
    for (const undo of undos) undo();
  });
}
