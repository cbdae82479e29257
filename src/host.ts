import type { Worker } from 'node:worker_threads';
import { ASSERTION_LIBRARIES } from './assert/libraries/index.js';
import { setFallbackScope } from './assert/scope.js';
import { watchWarnings } from './assert/warning-watch.js';
import { adaptModules } from './load/modules/adapters.js';
import { provideModules } from './load/modules/provided.js';
import { openPlugins } from './plugins/open.js';

/** The public entry points. Each is loaded when it is first imported. */
export const entryPoints: Record<string, () => object> = {
  testsfor: () => require('./index.js'),
  'testsfor/deep': () => require('./deep.js'),
  'testsfor/types': () => require('./types.js'),
  'testsfor/spec': () => require('./spec.js'),
  'testsfor/mock': () => require('./mock.js'),
  'testsfor/meta': () => require('./meta.js'),
};

Reflect.defineProperty(globalThis, Symbol.for('testsfor'), { value: entryPoints });
provideModules(entryPoints);
adaptModules(ASSERTION_LIBRARIES);
setFallbackScope(() => (require('./child/script.js') as typeof import('./child/script.js')).scriptScope());
// Started now, because `hadNoWarnings` in a plain script must see the warnings from before its first assertion.
watchWarnings();

/** The child process of `forkTest`. */
export function runScript(): void {
  void (require('./child/run-script.js') as typeof import('./child/run-script.js')).runScript(openPlugins);
}

/** A worker process of `--jobs`. */
export function work(thread: Worker): void {
  void import('./session/worker-command.js').then(({ workerCommand }) => workerCommand(thread));
}

/** The `testsfor` command. `thread` is a blank one, for the watchdog. */
export function main(argv: string[], thread: Worker): void {
  (require('./run/process/watchdog.js') as typeof import('./run/process/watchdog.js')).keepThread(thread);
  void (require('./cli/main.js') as typeof import('./cli/main.js')).main(argv);
}

/** The process in which `--watch` or `--bisect` makes one run. */
export async function loopChild(thread: Worker): Promise<void> {
  await (await import('./loop/child-main.js')).childMain(thread);
}

/** Whether the bytecode of testsfor itself may be saved: the cache is on, and no tool has changed how V8 compiles. */
export function keepsBytecode(): boolean {
  const { cacheStore } = require('./load/cache/store.js') as typeof import('./load/cache/store.js');
  return cacheStore().isOn && !process.env['NODE_V8_COVERAGE'];
}
