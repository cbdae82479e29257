import { UserError } from '../../model/errors.js';

/** mocha's `check-leaks`. The result throws if a global has appeared that is not `allowed`, where `*` ends a prefix. */
export function leakCheck(allowed: readonly string[]): () => void {
  const known = new Set([...Object.keys(globalThis), ...allowed]);
  const prefixes = ['mocha-', ...allowed.filter((name) => name.includes('*')).map((name) => name.split('*')[0]!)];
  return () => {
    const leaks = Object.keys(globalThis).filter(
      (name) => !known.has(name) && !/^\d/.test(name) && !prefixes.some((prefix) => name.startsWith(prefix)),
    );
    for (const name of leaks) known.add(name);
    if (leaks.length > 0)
      throw new UserError(`It leaked into the globals, which 'check-leaks' forbids: ${leaks.join(', ')}.`);
  };
}
