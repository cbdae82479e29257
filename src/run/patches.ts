/** Undoes something. */
export type Undo = () => void;

/** Replaces a method with what `replace` makes of it. */
export function patch<T extends object, Key extends keyof T>(
  target: T,
  key: Key,
  replace: (original: T[Key]) => unknown,
): Undo {
  const own = Object.getOwnPropertyDescriptor(target, key);
  Reflect.set(target, key, replace(target[key]));
  return () => void (own ? Reflect.defineProperty(target, key, own) : Reflect.deleteProperty(target, key));
}

export function undoAll(undos: readonly Undo[]): Undo {
  return () => undos.toReversed().forEach((undo) => undo());
}

const on = process.on.bind(process);
const off = process.off.bind(process);

const kept = new Set<{ event: string; handler: (...args: unknown[]) => void }>();
let stopKeeping: Undo | undefined;

function keepListeners(): Undo {
  return patch(process, 'removeAllListeners', (removeAll) => (...args: [string?]) => {
    removeAll.apply(process, args);
    for (const { event, handler } of kept) if (args.length === 0 || args[0] === event) on(event, handler);
    return process;
  });
}

/** Listens to the process. A test's `removeAllListeners` does not take the listener away. */
export function listen(event: string, listener: (...args: never[]) => void): Undo {
  const entry = { event, handler: listener as (...args: unknown[]) => void };
  if (kept.size === 0) stopKeeping = keepListeners();
  kept.add(entry);
  on(event, entry.handler);
  return () => {
    off(event, entry.handler);
    if (kept.delete(entry) && kept.size === 0) stopKeeping!();
  };
}
