import type { FileSetup } from '../model/plugin.js';
import { DomGlobals } from './globals.js';
import { savePage } from './page.js';
import { TestingLibrary } from './testing-library.js';
import type { Dom, DomName } from './types.js';
import { createWindow, unbindStorage } from './window.js';

interface Opened {
  dom: Dom;
  globals: DomGlobals;
  showBlankPage(): void;
}

/**
 * One window for all the files that ask for this DOM, with a page for each file. Packages such as Testing Library keep
 * the `document` that they first saw, so a window for each file would mean loading every package again for each.
 */
export class DomEnvironment {
  static #count = 0;
  /** A script may make several runs, and the packages of an earlier one have a closed window. */
  readonly #packages = `dom ${DomEnvironment.#count++}`;
  #opened: Opened | undefined;

  constructor(private readonly name: DomName) {}

  forFile(file: string): FileSetup {
    const testingLibrary = new TestingLibrary(file);
    let opened: Opened;
    let showPage: (() => void) | undefined;
    return {
      packages: this.#packages,
      open: async () => void (opened = this.#opened ??= this.#open(file)),
      enter() {
        const removeGlobals = opened.globals.install();
        (showPage ?? opened.showBlankPage)();
        return () => {
          showPage = savePage(opened.dom);
          removeGlobals();
        };
      },
      beforeTest: () => testingLibrary.beforeTest(),
    };
  }

  /** Returns the function that removes them. */
  installGlobals(): (() => void) | undefined {
    return this.#opened?.globals.install();
  }

  async close(): Promise<void> {
    await this.#opened?.dom.close();
  }

  #open(file: string): Opened {
    const dom = createWindow(this.name, file);
    if (this.name === 'happy-dom') unbindStorage(dom);
    const actFlag = { value: undefined, writable: true, configurable: true };
    const globals = new DomGlobals(dom, { IS_REACT_ACT_ENVIRONMENT: actFlag });
    return { dom, globals, showBlankPage: savePage(dom) };
  }
}
