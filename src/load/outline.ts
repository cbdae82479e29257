import { safely } from '../model/errors.js';
import type { Outline } from '../model/outline.js';
import { remember } from './cache/remember.js';
import type { Uses } from './compiled.js';
import { readText } from './files.js';
import { realFile } from './resolve/find-file.js';
import { transformOf } from './transform.js';
import { unitOf, units } from './unit.js';

/** What a file's source declares. It throws a `UserError` if the file does not compile. */
export function outlineOf(file: string): Outline {
  const unit = units().checked.get(file) ?? unitOf(realFile(file) ?? file);
  return unit.facts.outline ?? { classes: [], blocks: [] };
}

function readUses(file: string, source: string): Uses {
  return (require('./compile/read-uses.js') as typeof import('./compile/read-uses.js')).readUses(file, source);
}

/** What a file's code uses, as the file is now. It throws if the file cannot be read or parsed. */
export function usesOf(file: string): Uses {
  const transformed = transformOf(file);
  if (transformed) return readUses(transformed.compiledAs, transformed.code);
  return remember(`uses ${file}`, () => {
    return { value: readUses(file, readText(file)), dependsOn: [file] };
  });
}

/** The value of `@name` in the comments at the top of a file. A file that does not compile has none. */
export function pragmaOf(file: string, name: string): string | undefined {
  return safely(() => unitOf(file))?.facts.pragmas?.[name];
}
