import type { Outline } from '../model/outline.js';
import { realFile } from './resolve/find-file.js';
import { checkedUnits, unitOf } from './unit.js';

/** What a file's source declares. It throws a `UserError` if the file does not compile. */
export function outlineOf(file: string): Outline {
  const unit = checkedUnits.get(file) ?? unitOf(realFile(file) ?? file);
  return unit.facts.outline ?? { classes: [], blocks: [] };
}
