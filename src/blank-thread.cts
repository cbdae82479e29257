// Becomes dist/blank-thread.js. A process cannot exit while a thread of its is still starting, and that takes longer
// than a short run does, so the command starts the watchdog's thread before it loads anything else.
import workerThreads = require('node:worker_threads');

const SOURCE = `require('node:worker_threads').parentPort.on('message', ({ source, data }) =>
  require('node:vm').runInThisContext(source)(data, require))`;

/** Starts a thread that waits for messages with a function's `source`, and calls each with `data` and `require`. */
export = function startBlankThread(): workerThreads.Worker {
  const thread = new workerThreads.Worker(SOURCE, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true });
  thread.on('error', () => {}).unref();
  return thread;
};
