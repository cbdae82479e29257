import type { DomEnvironment } from '../dom/environment.js';
import type { DomName } from '../dom/types.js';
import { pragmaOf } from '../load/outline.js';
import { activeProject } from '../load/root.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { ENVIRONMENTS, type Environment, type FileSetup, type HarnessPlugin } from '../model/plugin.js';

const PRAGMA = 'testsfor-environment';

function refusal(name: string, file: string): FileSetup {
  const message = `@${PRAGMA} must be one of ${ENVIRONMENTS.join(', ')}, not '${name}'.${didYouMean(name, ENVIRONMENTS)}`;
  return { open: () => Promise.reject(new UserError(message, { file })) };
}

/** Gives each test file the environment that its comment names, or else that of the run. */
export function environments(ofRun: Environment): HarnessPlugin {
  const opened = new Map<string, DomEnvironment>();
  return {
    name: 'environments',
    // A timer that the last test has left, such as a debounce, may still use `window`.
    beforeDrain: () => [...opened.values()].at(-1)?.installGlobals(),
    async close() {
      for (const environment of opened.values()) await environment.close();
    },
    forFile(file) {
      const { suiteSource } = activeProject();
      if (suiteSource?.files.has(file) || suiteSource?.hosted?.has(file)) return undefined;
      const name = pragmaOf(file, PRAGMA)?.split(/\s/)[0] ?? ofRun;
      // In a run with a DOM, the modules of --import have seen it, so this file must load them again.
      if (name === 'node') return ofRun === 'node' ? undefined : {};
      if (!ENVIRONMENTS.includes(name as Environment)) return refusal(name, file);
      const dom = require('../dom/environment.js') as typeof import('../dom/environment.js');
      if (!opened.has(name)) opened.set(name, new dom.DomEnvironment(name as DomName));
      return opened.get(name)!.forFile(file);
    },
  };
}
