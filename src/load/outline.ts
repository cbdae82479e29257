import type { Outline } from '../model/outline.js';
import { realFile } from './find-file.js';
import { unitOf } from './unit.js';

/** What a file's source declares. It throws a `Mistake` if the file does not compile. */
export function outlineOf(file: string): Outline {
  return unitOf(realFile(file) ?? file).facts.outline ?? { classes: [], blocks: [] };
}
