import type { Readable } from 'node:stream';
import { safely } from '../../model/errors.js';
import type { RunEvent } from '../../model/event.js';

// The channel is made of pipes of our own, with one line of JSON for each message. Node's IPC channel would give the
// tests a `process.send` that they do not have in a plain run.

/** The child's file descriptors. Nothing is sent on the lifeline: it only closes, when the parent dies. */
export const FDS = { commands: 3, messages: 4, lifeline: 5 };

/** What a child sends: the events of its run, and the messages of its own kind of child. */
export type ChildMessage<Own> = RunEvent | Own;

/** Asks any child to stop as Ctrl-C would. A signal cannot do this, because on Windows it ends the process at once. */
export interface Cancel {
  type: 'cancel';
  reason: string;
}

// Taken now, since tests replace globals.
const { parse, stringify } = JSON;

const ANY_LIST: unknown[] = [];

// A test may have left a `toJSON` on Object.prototype or Array.prototype.
function beforeToJson(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

export function encode(message: object): string {
  return `${stringify(message, 'toJSON' in ANY_LIST ? beforeToJson : undefined)}\n`;
}

function decode(line: string): object | undefined {
  const message = safely(() => parse(line) as { type?: unknown } | null);
  return typeof message?.type === 'string' ? message : undefined;
}

/** Calls `onMessage` for each whole line. A last line that a crash has cut short is dropped. */
export function receive<Message>(stream: Readable, onMessage: (message: Message) => void, onDamage?: () => void): void {
  let partial = '';
  stream.setEncoding('utf8').on('data', function onData(chunk: string) {
    const lines = chunk.split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    for (const line of lines) {
      const message = decode(line);
      if (!message) {
        stream.off('data', onData);
        return onDamage?.();
      }
      onMessage(message as Message);
    }
  });
}
