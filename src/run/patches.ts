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

/** Listens to the process. A test's `removeAllListeners` does not take the listener away. */
export function listen(event: string, listener: (...args: never[]) => void): Undo {
  const handler = listener as (...args: unknown[]) => void;
  const undoPatch = patch(process, 'removeAllListeners', (removeAll) => (...args: [string?]) => {
    removeAll.apply(process, args);
    if (args.length === 0 || args[0] === event) on(event, handler);
    return process;
  });
  on(event, handler);
  return () => {
    off(event, handler);
    undoPatch();
  };
}
