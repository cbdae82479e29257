import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Frame, Place } from '../model/result.js';

const FRAME = /^\s+at (?:async )?(?:(.*?) \()?((?:file:\/\/|\/|[A-Za-z]:\\|\\\\).*):(\d+):(\d+)\)?$/;
const OURS = ['dist', 'bin'].map((name) => path.join(__dirname, '..', name) + path.sep);

function isUsers(file: string): boolean {
  return !OURS.some((folder) => file.startsWith(folder)) && !file.includes(`${path.sep}node_modules${path.sep}`);
}

/** The frames of an `error.stack` that are in the user's own files, innermost first. */
export function userFrames(stack: string): Frame[] {
  return stack.split('\n').flatMap((text) => {
    const [, name, where, line, column] = FRAME.exec(text) ?? [];
    const file = where?.startsWith('file:') ? fileURLToPath(where) : where;
    return file && isUsers(file) ? [{ file, line: Number(line), column: Number(column), ...(name && { name }) }] : [];
  });
}

/** Where a function or class is written. It may be slow. */
export function locateFunction(_fn: Function): Place | undefined {
  return undefined;
}

/** Notes who called `below`. That is cheap: the place is worked out when asked for. */
export function captureCaller(below: Function): () => Place | undefined {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, below);
  return () => userFrames(holder.stack)[0];
}
