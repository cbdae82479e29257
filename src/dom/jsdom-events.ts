import { failureFromError } from '../assert/failure.js';
import { ambientScope } from '../assert/scope.js';
import type { DomWindow } from './types.js';

type Options = { signal?: unknown } | boolean | undefined;

const NodeSignal = AbortSignal;

/** `AbortController` stays Node's, for `fetch`. This lets jsdom's `addEventListener` take its signals too. */
export function acceptNodeSignals(window: DomWindow): void {
  const { prototype } = window['EventTarget'] as typeof EventTarget;
  const add = prototype.addEventListener;
  prototype.addEventListener = function (this: EventTarget, type: string, listener: never, options?: Options): void {
    if (typeof options !== 'object' || !(options?.signal instanceof NodeSignal))
      return add.call(this, type, listener, options as never);
    const { signal, ...others } = options;
    if (signal.aborted) return;
    add.call(this, type, listener, others);
    signal.addEventListener('abort', () => this.removeEventListener(type, listener, others), { once: true });
  };
}

/** jsdom only prints an error that an event listener throws. Here it fails the test, unless the page listens for it. */
export function reportListenerErrors(window: DomWindow): void {
  const listeners = new Set<unknown>();
  window.addEventListener('error', (event) => {
    const isHandled = listeners.size > 0 || window['onerror'] !== null;
    if (isHandled || !('error' in event)) return;
    const scope = ambientScope();
    scope.record({ kind: 'error', failure: failureFromError(event.error, scope.locate()) });
  });
  for (const [method, change] of [
    ['addEventListener', 'add'],
    ['removeEventListener', 'delete'],
  ] as const) {
    const original = window[method];
    window[method] = (type: string, listener: never, options?: never): void => {
      if (type === 'error') listeners[change](listener);
      original.call(window, type, listener, options);
    };
  }
}
