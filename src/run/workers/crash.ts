import type { Failure } from '../../model/result.js';
import type { ProcessExit } from '../supervisor/supervisor.js';

const STDERR_LINES = 12;
const NATIVE_FRAME = /^\s*\d+: (?:0x)?[\dA-F]{4,}|^-+ Native stack trace/i;

/** Why a worker ended early, with the end of its standard error. */
export function crashFailure({ status, description, stderr }: ProcessExit): Failure {
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim() !== '' && !NATIVE_FRAME.test(line));
  const isOutOfMemory = lines.some((line) => /^FATAL ERROR:.*out of memory/i.test(line));
  const message = `the worker ${isOutOfMemory ? 'ran out of memory, and ' : ''}${status === 0 ? 'exited' : description}`;
  const notes = lines.length > 0 ? [['Its standard error ended with:', ...lines.slice(-STDERR_LINES)].join('\n')] : [];
  return { message, notes };
}
