import { userFrames } from '../load/stack.js';
import type { Frame } from '../model/result.js';

const { Error } = globalThis;
const FRAMES = 30;

/** Where an assertion was called. The stack is taken at once, but only read and mapped for a failure. */
export class Site {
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
}

/** The user's frames in a thrown value's stack, if it has one that can be read. */
export function framesOf(thrown: unknown): Frame[] {
  try {
    const { stack } = thrown as Error;
    return typeof stack === 'string' ? userFrames(stack) : [];
  } catch {
    return [];
  }
}
