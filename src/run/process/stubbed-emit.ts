// Node tells of an error, an empty event loop and the exit by calling `process.emit`, which a test may have stubbed.
// A stub cannot be noticed as it is made, since libraries refuse to stub an accessor.
import { CallSite } from '../../assert/site.js';
import { safely } from '../../model/errors.js';
import { patch, undoAll, type Undo } from './patches.js';

const VITAL = new Set<unknown>(['uncaughtException', 'unhandledRejection', 'beforeExit', 'exit']);

/** The harness's `process.emit`, while it is in place. */
let ours: Function | undefined;
const safeOnes = new WeakSet<Function>();
let heard = 0;

function emitDespite(stub: Function, self: unknown, args: unknown[]): unknown {
  if (!ours || !VITAL.has(args[0]) || new CallSite().callers().length > 0) return Reflect.apply(stub, self, args);
  const before = heard;
  safely(() => Reflect.apply(stub, self, args));
  return heard > before || Reflect.apply(ours, process, args);
}

/** Has a stub of `process.emit` pass on the events that the run depends on. Call it before the event loop turns. */
export function seeThroughStubOfEmit(): void {
  const { emit } = process;
  if (!ours || emit === ours || typeof emit !== 'function' || safeOnes.has(emit)) return;
  // A proxy keeps the stub's members, such as `restore`.
  const safe = new Proxy(emit, { apply: emitDespite });
  safeOnes.add(safe);
  Reflect.set(process, 'emit', safe);
}

export function outlastStubsOfEmit(): Undo {
  const outer = ours;
  const undos = [
    () => void (ours = outer),
    patch(process, 'emit', (emit) => (...args: unknown[]): unknown => {
      if (VITAL.has(args[0])) heard++;
      return Reflect.apply(emit, process, args);
    }),
    patch(process, '_fatalException' as 'emit', (handle) => (...args: unknown[]): unknown => {
      seeThroughStubOfEmit();
      return Reflect.apply(handle, process, args);
    }),
  ];
  ours = process.emit;
  return undoAll(undos);
}
