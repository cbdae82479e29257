// Node's algorithm for "exports" and "imports" in package.json. Node's own resolver takes no conditions from a tsconfig
// and fails on a target that has not been built, and the libraries that were tried stop at a nested condition.

const FORBIDDEN_SEGMENT = /(?:^|[\\/])(?:\.\.?|node_modules)(?:[\\/]|$)/i;

/** The targets in a value. `undefined` means that no condition matched, and an empty list that the entry is excluded. */
function targetsIn(value: unknown, conditions: readonly string[]): string[] | undefined {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) {
    const each = value.map((item) => targetsIn(item, conditions));
    return each.length > 0 && each.every((targets) => !targets) ? undefined : each.flatMap((targets) => targets ?? []);
  }
  for (const [condition, inner] of Object.entries(value)) {
    const targets =
      condition === 'default' || conditions.includes(condition) ? targetsIn(inner, conditions) : undefined;
    if (targets) return targets;
  }
  return undefined;
}

/** The key for an entry, and what its `*` stands for. The longest text before the `*` wins, then the longest key. */
function bestKey(keys: readonly string[], entry: string): [key: string, match?: string] | undefined {
  if (keys.includes(entry) && !entry.includes('*')) return [entry];
  const fitting = keys.filter((key) => {
    const [prefix, suffix, ...more] = key.split('*') as [string, string?];
    const isPattern = suffix !== undefined && more.length === 0;
    return isPattern && entry.length >= key.length && entry.startsWith(prefix) && entry.endsWith(suffix);
  });
  const [key] = fitting.sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  if (key === undefined) return undefined;
  const star = key.indexOf('*');
  return [key, entry.slice(star, entry.length - (key.length - star - 1))];
}

/** Where `exports` leads an entry such as `./a`, or `imports` one such as `#a`. Later targets are fallbacks. */
export function mapEntry(field: unknown, entry: string, conditions: readonly string[]): string[] {
  const isImport = entry.startsWith('#');
  const hasEntries = isImport || Object.keys(Object(field)).some((key) => key.startsWith('.'));
  const map = (hasEntries ? Object(field) : { '.': field }) as Record<string, unknown>;
  const [key, match] = bestKey(Object.keys(map), entry) ?? [];
  if (key === undefined || FORBIDDEN_SEGMENT.test(match ?? '')) return [];
  // A target stays inside its package. Only `imports` may name another package.
  const isValid = (target: string): boolean =>
    target.startsWith('./') ? !FORBIDDEN_SEGMENT.test(target.slice(2)) : isImport && !/^\.{0,2}\//.test(target);
  const targets = (targetsIn(map[key], conditions) ?? []).filter(isValid);
  return match === undefined ? targets : targets.map((target) => target.split('*').join(match));
}
