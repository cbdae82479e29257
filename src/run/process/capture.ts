import { Buffer } from 'node:buffer';
import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { ambientScope } from '../../assert/scope.js';
import { patch, undoAll, type Undo } from './patches.js';

type Stream = 'stdout' | 'stderr';

const MOST_KEPT_MB = 32;

const { nextTick } = process;

function keep(kind: Stream, printed: string): void {
  const scope = ambientScope();
  if (scope.ended || scope.kind === 'run') return scope.record({ kind, text: printed });
  const room = MOST_KEPT_MB * 2 ** 20 - scope.printed;
  if (room < 0) return;
  const size = Buffer.byteLength(printed);
  scope.printed += size;
  const text = size <= room ? printed : Buffer.from(printed.slice(0, room)).toString('utf8', 0, room);
  const last = scope.entries.at(-1);
  if (last?.kind === kind && !scope.onEntry) last.text += text;
  else scope.record({ kind, text });
  if (scope.printed <= MOST_KEPT_MB * 2 ** 20) return;
  scope.record({ kind: 'diag', text: `Printed text past ${MOST_KEPT_MB} MB is not kept.` });
}

function capture(kind: Stream): Undo {
  const decoder = new StringDecoder();
  return patch(process[kind], 'write', () => (chunk: string | Uint8Array, encoding?: unknown, done = encoding) => {
    const isEncoded = typeof chunk === 'string' && typeof encoding === 'string' && !/^utf-?8$/i.test(encoding);
    const data = isEncoded ? Buffer.from(chunk, encoding as BufferEncoding) : chunk;
    const text = typeof data === 'string' ? data : decoder.write(data as Buffer);
    if (text !== '') keep(kind, text);
    if (typeof done === 'function') nextTick(done);
    return true;
  });
}

/** `pipeline(source, process.stdout)` ends the stream, which would close the pipe that the report goes through. */
function keepOpen(kind: Stream): Undo {
  const stream = process[kind];
  return patch(stream, 'end', () => (...args: unknown[]) => {
    const done = typeof args.at(-1) === 'function' ? (args.pop() as () => void) : undefined;
    if (args[0] !== undefined && args[0] !== null) stream.write(...(args as [string]));
    nextTick(() => {
      done?.();
      stream.emit('finish');
      stream.emit('close');
    });
    return stream;
  });
}

/** A logger, or a file stream on descriptor 1 or 2, closes it when it ends. */
function keepDescriptorsOpen(): Undo[] {
  const isOutput = (fd: unknown): boolean => fd === 1 || fd === 2;
  return [
    patch(fs, 'closeSync', (close) => (fd: number) => (isOutput(fd) ? undefined : close(fd))),
    patch(
      fs,
      'close',
      (close) => (fd: number, done?: fs.NoParamCallback) =>
        isOutput(fd) ? done && nextTick(done, null) : close(fd, done),
    ),
  ];
}

/** Makes what the user's code prints part of the test that printed it. */
export function captureOutput(): Undo {
  return undoAll([
    capture('stdout'),
    capture('stderr'),
    keepOpen('stdout'),
    keepOpen('stderr'),
    ...keepDescriptorsOpen(),
  ]);
}
