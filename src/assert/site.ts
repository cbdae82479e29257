import { userFrames } from '../load/stack.js';
import type { Frame } from '../model/result.js';

const { Error } = globalThis;
const FRAMES = 30;
const LONGEST_STACK = 50_000;
const DISPATCHER = /node:events|node:internal\/event_target|node_modules/;

/** Enough frames for an uncaught error to reach the test's callback. A run makes it V8's limit. */
export const DEEP_STACK = 200;
const V8_STACK = 10;

/** For code whose error is expected and will be caught. Each frame that an error records costs time. */
export function withShortStacks<Argument, T>(call: (argument: Argument) => T, argument: Argument): T {
  if (Error.stackTraceLimit !== DEEP_STACK) return call(argument);
  Reflect.set(Error, 'stackTraceLimit', V8_STACK);
  try {
    return call(argument);
  } finally {
    if ((Error.stackTraceLimit as number) === V8_STACK) Reflect.set(Error, 'stackTraceLimit', DEEP_STACK);
  }
}

/** Where an assertion was called. The stack is taken at once, but only read and mapped for a failure. */
export class CallSite {
  #trace: unknown;
  #callers: Frame[] | undefined;

  constructor(frames = FRAMES) {
    const limit = Error.stackTraceLimit;
    Reflect.set(Error, 'stackTraceLimit', frames);
    this.#trace = new Error();
    Reflect.set(Error, 'stackTraceLimit', limit);
  }

  /** Where a thrown value was made. */
  static of(thrown: unknown): CallSite {
    const site = new CallSite(0);
    site.#trace = thrown;
    return site;
  }

  /** The user's frames, innermost first, with absolute paths. */
  frames(): Frame[] {
    return framesOf(this.#trace);
  }

  /** The same, without the functions that only await the result. */
  callers(): Frame[] {
    return (this.#callers ??= userFrames(this.#syncTrace()));
  }

  /** Whether an event emitter or a package called the user's outermost frame. */
  isDispatched(): boolean {
    const lines = this.#syncTrace().split('\n');
    const outer = lines.slice(lines.findLastIndex((line) => userFrames(line).length > 0) + 1);
    return outer.some((line) => DISPATCHER.test(line) && !line.includes(__dirname));
  }

  includes(text: string): boolean {
    return traceOf(this.#trace).includes(text);
  }

  #syncTrace(): string {
    return traceOf(this.#trace).split(/^\s+at async /m, 1)[0]!;
  }
}

/** The user's frames in a thrown value's stack, if it has one that can be read. */
export function framesOf(thrown: unknown): Frame[] {
  return userFrames(traceOf(thrown));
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
