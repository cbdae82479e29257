import { userFrames } from '../load/stack.js';
import type { Frame } from '../model/result.js';

const { Error } = globalThis;
const FRAMES = 30;
const LONGEST_STACK = 50_000;

/** Where an assertion was called. The stack is taken at once, but only read and mapped for a failure. */
export class CallSite {
  readonly #trace: Error;

  constructor() {
    const limit = Error.stackTraceLimit;
    Reflect.set(Error, 'stackTraceLimit', FRAMES);
    this.#trace = new Error();
    Reflect.set(Error, 'stackTraceLimit', limit);
  }

  /** The user's frames, innermost first, with absolute paths. */
  frames(): Frame[] {
    return framesOf(this.#trace);
  }

  /** The same, without the functions that only await the result. */
  callers(): Frame[] {
    return callersOf(this.#trace);
  }
}

/** The user's frames in a thrown value's stack, if it has one that can be read. */
export function framesOf(thrown: unknown): Frame[] {
  return userFrames(traceOf(thrown));
}

/** The same, without the functions that only await the result. */
export function callersOf(thrown: unknown): Frame[] {
  return userFrames(traceOf(thrown).split(/^\s+at async /m, 1)[0]!);
}

function traceOf(thrown: unknown): string {
  try {
    const { stack, message } = thrown as Error;
    if (typeof stack !== 'string') return '';
    // A message may quote the stack of some other error, such as that of a child process.
    const start = typeof message === 'string' && message.includes('\n') ? stack.indexOf(message) : -1;
    return stack.slice(start === -1 ? 0 : start + message.length).slice(-LONGEST_STACK);
  } catch {
    return '';
  }
}
