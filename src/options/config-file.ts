import fs from 'node:fs';
import path from 'node:path';
import { failureFromError } from '../assert/failure.js';
import type { Context } from '../load/context.js';
import { CONFIG_FILES } from '../load/root.js';
import { UsageError, UserError } from '../model/errors.js';
import { clearTimeout, Promise, setTimeout } from '../model/originals.js';
import { nearestPath, realPath } from '../plan/discover.js';
import { DEFAULT_TIMEOUT } from '../run/settings.js';
import { readOptions, type Options } from './options.js';

/** The file that a path option names, which must exist. */
export function existingFile(context: Context, option: string, file: string): string {
  if (fs.existsSync(file)) return realPath(file);
  throw new UsageError(`There is no file ${context.relative(file)}, which '${option}' names.${nearestPath(file)}`);
}

export function findConfigFile(root: string): string | undefined {
  const found = CONFIG_FILES.filter((name) => fs.existsSync(path.join(root, name)));
  if (found.length > 1)
    throw new UsageError(`Both ${found[0]} and ${found[1]} exist. Remove one, or choose with --config.`);
  return found[0] && path.join(root, found[0]);
}

async function parseJson(context: Context, file: string): Promise<unknown> {
  const [{ readSource }, json] = await Promise.all([import('../data/decode.js'), import('../data/json.js')]);
  try {
    const { value } = json.parseValue(readSource(file));
    if (value !== undefined) return value;
  } catch (error) {
    // The message starts with the file's name.
    throw error instanceof UserError ? new UsageError(`The configuration did not load. ${error.message}`) : error;
  }
  throw new UsageError(`${context.relative(file)} is empty. Write {} in it, or remove it.`);
}

async function evaluate(context: Context, file: string): Promise<unknown> {
  const name = context.relative(file);
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    const error = new UsageError(`${name} did not finish loading in ${DEFAULT_TIMEOUT} ms.`);
    timer = setTimeout(reject, DEFAULT_TIMEOUT, error);
  });
  const exports = await Promise.race([context.loader.importFile(file), timeout]).finally(() => clearTimeout(timer));
  if ('default' in exports) return exports.default;
  throw new UsageError(`${name} has no default export. Write: export default defineConfig({ ... }).`);
}

export async function readConfigFile(context: Context, file: string): Promise<Options> {
  let given: unknown;
  try {
    given = await (file.endsWith('.json') ? parseJson(context, file) : evaluate(context, file));
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const { message, place, notes = [] } = failureFromError(error, { file });
    throw new UsageError(
      `The configuration did not load. ${place!.file}${place!.line ? `:${place!.line}` : ''}: ${[message, ...notes].join('\n')}`,
    );
  }
  return readOptions(given, path.dirname(file), context.relative(file), context.root);
}

/** The configuration file of testsfor. Under `compat`, `--config` names the other runner's, unless its name has "testsfor". */
export async function ownConfigFile(context: Context, { config, compat }: Options): Promise<string | undefined> {
  if (!config) return findConfigFile(context.root);
  const named = existingFile(context, 'config', config);
  if (path.basename(named).includes('testsfor')) return named;
  const usual = CONFIG_FILES.map((name) => context.absolute(name)).find((file) => fs.existsSync(file));
  // The usual file is read only to see whether it sets `compat`, so an error in it does not count here.
  const isCompat = compat ?? (usual && (await readConfigFile(context, usual).catch(() => undefined))?.compat);
  return isCompat ? findConfigFile(context.root) : named;
}
