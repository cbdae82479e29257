import { openContext, type Context } from '../load/context.js';
import { UserError } from '../model/errors.js';
import { scriptScope } from './script.js';

function runAsTest({ loader }: Context, file: string): void {
  const script = scriptScope();
  script.begin(true);
  const stuck = (): void => script.crash(new UserError('The script awaits a promise that can never settle.'));
  process.prependOnceListener('beforeExit', stuck);
  loader
    .importFile(file)
    .finally(() => process.off('beforeExit', stuck))
    .catch((error: unknown) => script.crash(error));
}

/** The child's side of `throughLoader`. It leaves `process.argv` as `node file ...args` would have it. */
export async function runScript(openPlugins: (context: Context) => Promise<void>): Promise<void> {
  const { mode, settings } = JSON.parse(process.argv.splice(1, 2)[1]!);
  const context = openContext({ ...settings, compat: undefined });
  process.on('exit', () => context.loader.saveCache());
  await openPlugins(context);
  if (mode === 'run') runAsTest(context, process.argv[1]!);
  else void import('./leaks.js').then(({ reportLeaks }) => reportLeaks(context, process.argv[1]!));
}
