import { statOf } from '../files.js';
import { projectRoot } from '../root.js';
import { isSettled, stampOf, wallClock } from './stamp.js';
import { cacheStore } from './store.js';

const { parse, stringify } = JSON;

interface Remembered<T> {
  value: T;
  stamps: [file: string, stamp: string][];
}

/** What `memorize` was given in an earlier run, if none of the paths that it depends on has changed. */
export function recall<T>(key: string): { value: T } | undefined {
  const stored = cacheStore().get(`?${key}`);
  const earlier = stored && (parse(stored.toString()) as Remembered<T>);
  return earlier?.stamps.every(([file, stamp]) => stampOf(statOf(file)) === stamp) ? earlier : undefined;
}

/** Keeps a value for later runs, unless one of the paths may have changed since the time `read`. */
export function memorize(key: string, value: unknown, dependsOn: string[], read: number): void {
  const stats = dependsOn.map((file) => statOf(file));
  if (!stats.every((each) => isSettled(each, read))) return;
  const text = stringify({ value, stamps: dependsOn.map((file, index) => [file, stampOf(stats[index])]) });
  cacheStore().set(`?${key}`, dependsOn.find((_, index) => stats[index]) ?? projectRoot(), () => Buffer.from(text));
}

/**
 * What `compute` gave in an earlier run, until one of the files or folders that it depends on changes, appears or
 * vanishes. A folder changes when an entry directly in it is added, removed or renamed. The value must be JSON.
 */
export function remember<T>(key: string, compute: () => { value: T; dependsOn: string[] }): T {
  const earlier = recall<T>(key);
  if (earlier) return earlier.value;
  const started = wallClock();
  const { value, dependsOn } = compute();
  memorize(key, value, dependsOn, started);
  return value;
}
