import { createRequire } from 'node:module';
import path from 'node:path';
import { existsSync } from '../load/files.js';
import { resolve } from '../load/resolve/resolve.js';
import { foldersUpward } from '../load/root.js';
import { safely, UserError } from '../model/errors.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { acceptNodeSignals, reportListenerErrors } from './jsdom-events.js';
import type { Dom, DomName, DomWindow } from './types.js';

const DEFAULT_URL = 'http://localhost:3000/';

interface Jsdom {
  JSDOM: new (
    html: string,
    options: object,
  ) => { window: DomWindow; reconfigure(settings: object): void; getInternalVMContext(): object };
  VirtualConsole: new () => { on(event: string, listener: (error: Error & { type?: string }) => void): void };
}

interface HappyDom {
  GlobalWindow: new (options: object) => DomWindow & { happyDOM: { setURL(url: string): void; close(): unknown } };
}

function openJsdom({ JSDOM, VirtualConsole }: Jsdom, options: Record<string, unknown>): Dom {
  const virtualConsole = new VirtualConsole();
  // An error in an event listener is left to `reportListenerErrors`.
  virtualConsole.on(
    'jsdomError',
    ({ type, message }) => /^unhandled.exception$/.test(type ?? '') || console.error(message),
  );
  const { html = '<!DOCTYPE html>', ...given } = options;
  const defaults = { url: DEFAULT_URL, pretendToBeVisual: true, runScripts: 'dangerously', virtualConsole };
  const jsdom = new JSDOM(String(html), { ...defaults, ...given });
  const { window } = jsdom;
  acceptNodeSignals(window);
  reportListenerErrors(window);
  const properties = safely(() => jsdom.getInternalVMContext()) ?? window;
  const close = window['close'] as () => void;
  return {
    name: 'jsdom',
    window,
    properties,
    setUrl: (url) => jsdom.reconfigure({ url }),
    close: () => close.call(window),
  };
}

function openHappyDom({ GlobalWindow }: HappyDom, options: Record<string, unknown>): Dom {
  // Without this setting it prints an error in an event listener, and the test would pass.
  const settings = { errorCapture: 'disabled', ...(options['settings'] as object) };
  const window = new GlobalWindow({ url: DEFAULT_URL, console, ...options, settings });
  const { happyDOM } = window;
  return {
    name: 'happy-dom',
    window,
    properties: window,
    setUrl: (url) => happyDOM.setURL(url),
    close: () => happyDOM.close(),
  };
}

const INSTALL_COMMANDS: [lockFile: string, command: string][] = [
  ['pnpm-lock.yaml', 'pnpm add --save-dev'],
  ['yarn.lock', 'yarn add --dev'],
];

/** If `file` cannot import the package, a message with the command that installs it. */
export function missingPackage(name: DomName, file: string): string | undefined {
  if (resolve(name, file, 'import') !== undefined) return undefined;
  const folders = [...foldersUpward(path.dirname(file))];
  const isUsed = ([lockFile]: [string, string]): boolean =>
    folders.some((each) => existsSync(path.join(each, lockFile)));
  const command = INSTALL_COMMANDS.find(isUsed)?.[1] ?? 'npm install --save-dev';
  return `The environment ${name} is not installed in this project. Run: ${command} ${name}`;
}

/** Opens a window with the project's own copy of the package, as `file` would import it. */
export function createWindow(name: DomName, file: string, options: Record<string, unknown> = {}): Dom {
  const problem = missingPackage(name, file);
  if (problem) throw new UserError(problem);
  // Loading the library can take a second, which is not the test file's time. `require` also needs no module hooks.
  return withoutTimeLimit(() => {
    const library: unknown = createRequire(file)(resolve(name, file, 'require')!);
    return name === 'jsdom' ? openJsdom(library as Jsdom, options) : openHappyDom(library as HappyDom, options);
  });
}

/**
 * happy-dom binds a storage's method on first use, and keeps it. A mock on `Storage.prototype` would then be missed, or
 * would stay for ever. This makes each use look at the prototype, as a browser does.
 */
export function unbindStorage({ window }: Dom): void {
  for (const storage of [window['localStorage'], window['sessionStorage']] as object[]) {
    const prototype = Reflect.getPrototypeOf(storage)!;
    for (const key of ['key', 'getItem', 'setItem', 'removeItem', 'clear'])
      Reflect.defineProperty(storage, key, { get: () => Reflect.get(prototype, key, storage), configurable: true });
  }
}
