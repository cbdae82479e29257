import { configureLoader, importFile, saveCache } from '../load/loader.js';
import { UserError } from '../model/errors.js';
import { scriptScope } from './script.js';

function runAsTest(file: string): void {
  const script = scriptScope();
  script.begin(true);
  const stuck = (): void => script.crash(new UserError('The script awaits a promise that can never settle.'));
  process.prependOnceListener('beforeExit', stuck);
  importFile(file)
    .finally(() => process.off('beforeExit', stuck))
    .catch((error: unknown) => script.crash(error));
}

/** The child's side of `throughLoader`. It leaves `process.argv` as `node file ...args` would have it. */
export function runScript(): void {
  const { task, loader } = JSON.parse(process.argv.splice(1, 2)[1]!);
  configureLoader(loader);
  process.on('exit', saveCache);
  if (task === 'run') runAsTest(process.argv[1]!);
  else void import('./leaks.js').then(({ reportLeaks }) => reportLeaks(process.argv[1]!));
}
