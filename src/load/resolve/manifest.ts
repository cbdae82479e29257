import path from 'node:path';
import { UserError } from '../../model/errors.js';
import { folderOf, readText, statOf } from '../files.js';
import { memo } from '../memo.js';
import { relativeToRoot } from '../root.js';

const { parse } = JSON;

/** A package.json and where it is. */
export interface Manifest {
  folder: string;
  name?: string;
  type?: string;
  main?: unknown;
  types?: unknown;
  exports?: unknown;
  imports?: unknown;
}

/** The package.json in exactly this folder. */
export const manifestIn = memo((folder): Manifest | undefined => {
  const file = path.join(folder, 'package.json');
  if (!statOf(file)?.isFile()) return undefined;
  try {
    const { name, type, main, typings, types = typings, exports, imports } = parse(readText(file));
    return { folder, name, type, main, types, exports, imports };
  } catch (error) {
    throw new UserError(`${relativeToRoot(file)} is not valid JSON: ${(error as Error).message}`, { file });
  }
});

/** The package that a folder is in. */
export const manifestOver = memo((folder): Manifest | null => {
  if (path.basename(folder) === 'node_modules') return null;
  const above = path.dirname(folder);
  return manifestIn(folder) ?? (above === folder ? null : manifestOver(above));
});

const manifestOfFile = memo((file) => manifestOver(folderOf(file)));

/** The module system that a file's ending or its package.json gives it, if either does. */
export function declaredFormat(file: string): 'module' | 'commonjs' | undefined {
  if (file.endsWith('.mts') || file.endsWith('.mjs')) return 'module';
  if (file.endsWith('.cts') || file.endsWith('.cjs')) return 'commonjs';
  const type = manifestOfFile(file)?.type;
  return type === 'module' || type === 'commonjs' ? type : undefined;
}
