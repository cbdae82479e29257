import type { Outline } from '../model/outline.js';
import { remember } from './cache/remember.js';
import type { Uses } from './compiled.js';
import { readText } from './files.js';
import { realFile } from './resolve/find-file.js';
import { unitOf, units } from './unit.js';

/** What a file's source declares. It throws a `UserError` if the file does not compile. */
export function outlineOf(file: string): Outline {
  const unit = units().checked.get(file) ?? unitOf(realFile(file) ?? file);
  return unit.facts.outline ?? { classes: [], blocks: [] };
}

/** What a file's code uses, as the file is now. It throws if the file cannot be read or parsed. */
export function usesOf(file: string): Uses {
  return remember(`uses ${file}`, () => {
    const { readUses } = require('./compile/read-uses.js') as typeof import('./compile/read-uses.js');
    return { value: readUses(file, readText(file)), dependsOn: [file] };
  });
}
