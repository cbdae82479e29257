import type { Failure } from '../../model/result.js';
import type { Exit } from './worker-process.js';

const MOST_LINES = 12;
const NATIVE_FRAME = /^\s*\d+: (?:0x)?[\dA-F]{4,}|^-+ Native stack trace/i;

/** Why a worker ended before its time, with its last words. */
export function deathOf({ how = 'exited', stderr }: Exit): Failure {
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim() !== '' && !NATIVE_FRAME.test(line));
  const isOutOfMemory = lines.some((line) => /^FATAL ERROR:.*out of memory/i.test(line));
  const message = isOutOfMemory ? `the worker ran out of memory, and ${how}` : `the worker ${how}`;
  const notes = lines.length > 0 ? [['Its standard error ended with:', ...lines.slice(-MOST_LINES)].join('\n')] : [];
  return { message, notes };
}
