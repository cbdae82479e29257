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

type Handler = (...args: unknown[]) => void;

const kept = new Set<{ event: string; handler: Handler }>();
let stopKeeping: Undo | undefined;

function keepListeners(): Undo {
  return patch(process, 'removeAllListeners', (removeAll) => (...args: [string?]) => {
    removeAll.apply(process, args);
    for (const { event, handler } of kept)
      if (!process.rawListeners(event).includes(handler) && (args.length === 0 || args[0] === event))
        on(event, handler);
    return process;
  });
}

/** Node sets `_exiting` before the real event, and a test that calls `process.emit('exit')` does not. */
function onRealExit(listener: Handler): Handler {
  return (...args) => void (Reflect.get(process, '_exiting') && listener(...args));
}

/** Listens to the process. A test's `removeAllListeners` does not take the listener away. */
export function listen(event: string, listener: (...args: never[]) => void): Undo {
  const entry = { event, handler: event === 'exit' ? onRealExit(listener as Handler) : (listener as Handler) };
  if (kept.size === 0) stopKeeping = keepListeners();
  kept.add(entry);
  on(event, entry.handler);
  return () => {
    off(event, entry.handler);
    if (kept.delete(entry) && kept.size === 0) stopKeeping!();
  };
}

/** The listeners of an event that are not the harness's. */
export function othersListening(event: string): Function[] {
  const ours = new Set<unknown>([...kept].map(({ handler }) => handler));
  return process.rawListeners(event).filter((listener) => !ours.has(listener));
}
