/** Process-wide, like the modules whose resolution they cache. */
const memos: Map<string, unknown>[] = [];

/** Caches what `compute` reads from the disk, until `forgetDisk`. An `undefined` result is not cached. */
export function memo<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = diskMap<Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) known.set(key, (value = compute(key)));
    return value;
  };
}

/** A map that `forgetDisk` empties. */
export function diskMap<Value>(): Map<string, Value> {
  const map = new Map<string, Value>();
  memos.push(map);
  return map;
}

export function forgetDisk(): void {
  for (const map of memos) map.clear();
}
