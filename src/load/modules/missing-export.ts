import { ModuleError } from '../../model/errors.js';
import { didYouMean } from '../../model/nearest.js';
import type { Import, ImportedName } from '../compiled.js';
import { adviceOnName } from '../name-advice.js';
import { relativeToRoot } from '../root.js';
import { declarationOf } from './declared.js';
import { providedSpecifiers } from './provided.js';

/** The error for an imported name that its module lacks. `names` are those that it has. */
export function missingExport(
  file: string,
  { specifier }: Import,
  [name, line, column]: ImportedName,
  names: string[],
  isMock: boolean,
): ModuleError {
  const ours = providedSpecifiers().includes(specifier) ? adviceOnName(name) : undefined;
  const declared = declarationOf(specifier, file, name);
  let advice = ours ? ` ${ours}` : didYouMean(name, names);
  if (name === 'default' && names.length > 0) advice = ` Import by name, as in { ${names[0]} }.`;
  if (typeof declared === 'object' && declared.isType) advice = ' It is only a type, with no value at run time.';
  if (isMock) advice = ' It is mocked: give mockModule that export.';
  const message = `'${specifier}' has no export named '${name}', which ${relativeToRoot(file)} imports.`;
  return new ModuleError(message + advice, { file, line, column });
}

export function ambiguousExport(file: string, { specifier }: Import, [name, line, column]: ImportedName): ModuleError {
  const message = `'${specifier}' gets different exports named '${name}' from two of its export * statements, so ${relativeToRoot(file)} cannot import it. Export one of them there by name.`;
  return new ModuleError(message, { file, line, column });
}
