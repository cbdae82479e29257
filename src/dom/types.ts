/** The parts of a DOM window that testsfor uses. The types of the DOM are not available to its source. */
export interface DomWindow extends EventTarget {
  [name: string]: unknown;
}

export interface Dom {
  name: DomName;
  window: DomWindow;
  /** The object that has the window's properties. Node 20 does not list them all on the global of a vm context. */
  properties: object;
  /** Goes to a URL with no event and no request. */
  setUrl(url: string): void;
  close(): unknown;
}

export type DomName = 'jsdom' | 'happy-dom';
