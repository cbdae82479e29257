import { lazily } from './lazily.js';

/**
 * Passes if importing the module leaks no global and patches no built-in. It is imported in a new process, so an
 * earlier import hides nothing. The specifier is resolved as an `import` in the calling file would be.
 *
 * @example await namespacesClean('../../src/index.js');
 */
export function namespacesClean(
  specifier: string | URL,
  description = `importing ${specifier} leaves the globals as they were`,
): Promise<boolean> {
  return lazily(import('./leaks.js'), (code, site) => code.assertNoLeaks(site, specifier, description));
}
