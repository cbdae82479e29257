import { loadedPackage } from '../load/modules/package-sets.js';

// Testing Library registers its own clean-up only where a global `afterEach` exists.

const FRAMEWORKS = [
  ...['react', 'preact', 'vue', 'svelte'].map((name) => `@testing-library/${name}`),
  '@solidjs/testing-library',
];

/** Does for the parts of Testing Library that a test file has loaded what their global hooks would do. */
export class TestingLibrary {
  #running = 0;

  constructor(private readonly file: string) {}

  /** Returns the clean-up for the test. */
  beforeTest(): () => Promise<void> {
    this.#running++;
    if (loadedPackage('@testing-library/react', this.file)) Reflect.set(globalThis, 'IS_REACT_ACT_ENVIRONMENT', true);
    return async () => {
      // Concurrent tests share the document, so only the last one to end cleans it.
      if (--this.#running > 0 || process.env['RTL_SKIP_AUTO_CLEANUP']) return;
      for (const name of FRAMEWORKS) await (loadedPackage(name, this.file) as { cleanup?(): unknown })?.cleanup?.();
    };
  }
}
