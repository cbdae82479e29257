import type { Dom, DomWindow } from './types.js';

// As in vitest, `window` is `globalThis`, so that a mock or a fake timer is the same under both names.
const ALIASES = ['window', 'self', 'top', 'parent', 'frames'];

/** Globals that Node has too, but that must be the DOM's own, because its objects accept no others. */
const REPLACED = `Blob CloseEvent CustomEvent DOMException ErrorEvent Event EventTarget File FormData MessageEvent
  Navigator Storage localStorage navigator sessionStorage`.split(/\s+/);
/** happy-dom has a `fetch` that knows the page's URL. jsdom has none. */
const FETCH = ['fetch', 'Request', 'Response', 'Headers', 'AbortController', 'AbortSignal', 'URL'];

function namesIn(window: object): Set<string> {
  const names = new Set<string>();
  for (let layer = window; Object.getPrototypeOf(layer) !== null; layer = Object.getPrototypeOf(layer))
    for (const name of Object.getOwnPropertyNames(layer)) names.add(name);
  return names;
}

function descriptorFor(window: DomWindow, name: string): PropertyDescriptor {
  const plain = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true });
  if (ALIASES.includes(name)) return plain(globalThis);
  const value = window[name];
  if (typeof value === 'function' && !name.startsWith('on'))
    return plain(/^[a-z]/.test(name) ? value.bind(window) : value);
  // The window changes some values itself, such as `event`. A test may also assign to one that is read-only there.
  const set = (given: unknown): void => {
    if (!Reflect.set(window, name, given)) Reflect.defineProperty(globalThis, name, plain(given));
  };
  return { get: () => window[name], set, configurable: true };
}

/** The globals that a window adds to Node's. What tests change in them is kept from one `install` to the next. */
export class DomGlobals {
  readonly #descriptors = new Map<string | symbol, PropertyDescriptor | undefined>();

  constructor({ name: library, window, properties }: Dom, extra: PropertyDescriptorMap = {}) {
    // Node loads `fetch` on first use, and builds it on the global `Event` and `EventTarget` of that moment.
    void globalThis.Response;
    const replaced = [...ALIASES, ...REPLACED, ...(library === 'happy-dom' ? FETCH : [])];
    for (const name of namesIn(properties)) {
      const isWanted = replaced.includes(name) || !(name in globalThis || name.startsWith('_'));
      if (isWanted) this.#descriptors.set(name, descriptorFor(window, name));
    }
    // jsdom knows its window by this key, as in `new MouseEvent('click', { view: window })`.
    const impl = Object.getOwnPropertySymbols(properties).find(({ description }) => description === 'impl');
    if (impl) this.#descriptors.set(impl, { value: Reflect.get(properties, impl), configurable: true });
    for (const [name, descriptor] of Object.entries(extra)) this.#descriptors.set(name, descriptor);
    Reflect.defineProperty(window['document'] as object, 'defaultView', { value: globalThis, configurable: true });
  }

  /** Returns the function that brings Node's own globals back. */
  install(): () => void {
    this.#swap();
    return () => this.#swap();
  }

  #swap(): void {
    for (const [name, descriptor] of this.#descriptors) {
      this.#descriptors.set(name, Reflect.getOwnPropertyDescriptor(globalThis, name));
      if (descriptor) Reflect.defineProperty(globalThis, name, descriptor);
      else Reflect.deleteProperty(globalThis, name);
    }
  }
}

/** Makes the window's names global, and returns the function that removes them. */
export function installGlobals(dom: Dom): () => void {
  return new DomGlobals(dom).install();
}
