import path from 'node:path';

type RealPath = (file: string) => string;

/**
 * Windows has several spellings of one folder: `c:` and `C:`, a `subst` or network drive, a short name. Node keeps the
 * spelling that it was given, and loads a module once for each. `native` always gives the same spelling, but perhaps
 * not Node's. So its answers are spelled again in the way that Node spells `anchor`, one of its loaded files.
 */
export function windowsRealPath(native: RealPath, portable: RealPath, anchor: string): RealPath {
  const resolve: RealPath = (file) => {
    try {
      return native(file);
    } catch {
      // RAM disks and some virtual drives do not support the native call.
      return portable(file);
    }
  };
  const [ours, nodes] = [resolve(anchor).split('\\'), anchor.split('\\')];
  while (ours.length > 1 && nodes.length > 1 && ours.at(-1) === nodes.at(-1))
    [ours, nodes].forEach((parts) => parts.pop());
  const [from, to] = [ours, nodes].map((parts) => `${parts.join('\\')}\\`) as [string, string];
  return (file) => {
    const real = resolve(file);
    return from !== to && `${real}\\`.startsWith(from) ? path.win32.resolve(to + real.slice(from.length)) : real;
  };
}

/** A glob with `/` for each `\` that Windows users write between folders. One before a bracket is still an escape. */
export function withForwardSlashes(pattern: string, separator: string = path.sep): string {
  return separator === '/' ? pattern : pattern.replaceAll(/\\(?![()[\]{}!])/g, '/');
}
