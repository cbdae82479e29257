import type { Scope } from '../assert/scope.js';

// Few tests ask for their signal, so it is made on demand.
const controllers = new WeakMap<Scope, AbortController>();

function controllerOf(scope: Scope): AbortController {
  let controller = controllers.get(scope);
  if (!controller) controllers.set(scope, (controller = new AbortController()));
  return controller;
}

export function signalOf(scope: Scope): AbortSignal {
  return controllerOf(scope).signal;
}

/** Fires the scope's signal. Its listeners run in the scope, which is charged with what they do. */
export function abortScope(scope: Scope, reason: Error): void {
  scope.run(() => controllerOf(scope).abort(reason));
}
