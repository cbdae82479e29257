import fs from 'node:fs';
import { deserialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { Output } from '../report/output.js';
import { PIPES, type News } from './protocol.js';

// Taken now, since tests take these over.
const { readSync } = fs;
const { stringify } = JSON;

const news = new Output(PIPES.news);

export function tell(message: News): void {
  news.write(`${stringify(message)}\n`);
  news.flush();
}

/** Blocks until the parent sends something. It is `undefined` when the parent has gone. */
export function hear<T>(): T | undefined {
  const buffer = Buffer.allocUnsafe(2 ** 16);
  let line = '';
  while (!line.endsWith('\n')) {
    const length = readSync(PIPES.orders, buffer);
    if (length === 0) return undefined;
    line += buffer.toString('latin1', 0, length);
  }
  return deserialize(Buffer.from(line, 'base64')) as T;
}

/** The whole of a thread. It is started from its source text, so it can use nothing outside itself. */
function awaitParentsDeath(fd: number, load: NodeJS.Require): void {
  const { Socket } = load('node:net') as typeof import('node:net');
  const everyone = process.platform === 'win32' ? process.pid : -process.pid;
  const end = (): void => {
    process.kill(everyone, 'SIGTERM');
    setTimeout(() => process.kill(everyone, 'SIGKILL'), 500);
  };
  new Socket({ fd, readable: true, writable: false })
    .on('error', () => {})
    .on('close', end)
    .resume();
}

/** Ends this process when its parent dies. Another thread sees to it, since a test may hold this one in a loop. */
export function dieWithParent(): void {
  const source = `(${awaitParentsDeath})(${PIPES.lifeline}, require)`;
  new Worker(source, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true }).on('error', () => {}).unref();
}
