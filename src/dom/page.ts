import type { Dom } from './types.js';

interface Element {
  attributes: Iterable<{ name: string; value: string }>;
  childNodes: Iterable<object>;
  replaceChildren(...nodes: object[]): void;
  setAttribute(name: string, value: string): void;
  removeAttribute(name: string): void;
}

interface Storage {
  length: number;
  key(index: number): string;
  getItem(key: string): string;
  setItem(key: string, value: string): void;
  clear(): void;
}

interface Document {
  documentElement: Element;
  head: Element;
  body: Element;
  title: string;
  cookie: string;
  URL: string;
}

type Restore = () => void;

function saveElement(element: Element): Restore {
  const children = [...element.childNodes];
  const attributes = [...element.attributes].map(({ name, value }) => [name, value] as const);
  return () => {
    const now = [...element.childNodes];
    const isSame = now.length === children.length && now.every((node, index) => node === children[index]);
    if (!isSame) element.replaceChildren(...children);
    for (const { name } of Array.from(element.attributes)) element.removeAttribute(name);
    for (const [name, value] of attributes) element.setAttribute(name, value);
  };
}

function saveStorage(storage: Storage): Restore {
  const keys = Array.from({ length: storage.length }, (_, index) => storage.key(index));
  const items = keys.map((key) => [key, storage.getItem(key)] as const);
  return () => {
    storage.clear();
    for (const [key, value] of items) storage.setItem(key, value);
  };
}

function saveDocument(document: Document, setUrl: Dom['setUrl']): Restore {
  const { title, cookie, URL: url } = document;
  const split = (cookies: string): string[] => (cookies === '' ? [] : cookies.split('; '));
  return () => {
    for (const each of split(document.cookie))
      for (const path of ['', '; path=/']) document.cookie = `${each}; expires=Thu, 01 Jan 1970 00:00:00 GMT${path}`;
    if (document.URL !== url) setUrl(url);
    for (const each of split(cookie)) document.cookie = `${each}; path=/`;
    if (document.title !== title) document.title = title;
  };
}

/**
 * Saves what a test file can leave in a window: the body, the URL, the title, cookies and storage. The head is shared,
 * because packages add their styles to it only once.
 */
export function savePage({ window, setUrl }: Dom): Restore {
  const document = window['document'] as Document;
  const restores = [
    ...[document.documentElement, document.body].flatMap((element) => (element ? saveElement(element) : [])),
    saveDocument(document, setUrl),
    ...['localStorage', 'sessionStorage'].map((name) => saveStorage(window[name] as Storage)),
  ];
  return () => restores.forEach((restore) => restore());
}
