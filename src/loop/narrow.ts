import fs from 'node:fs';
import path from 'node:path';
import type { Selection } from '../plan/planner.js';
import type { Settings } from '../options/settings.js';
import { fileOfId } from './failure-record.js';

/** Ids for the planner's `only`, among which a file stands for all that is in it. */
export class Ids extends Set<string> {
  /** The planner asks about each test and suite that it meets, selected or not, so these are known to exist. */
  readonly met = new Set<string>();

  override has(id: string): boolean {
    this.met.add(id);
    return super.has(id) || super.has(fileOfId(id));
  }
}

/** The selection, cut down to these ids. Only their files are loaded. */
export function narrowed({ selection, root }: Settings, ids: Ids): Selection {
  const files = new Set([...ids].map((id) => path.resolve(root, fileOfId(id))));
  const isOpen = selection.classes.length + selection.dir.length === 0;
  const narrowFiles = (needed: readonly string[]): string[] => {
    const usual = needed.filter((file) => files.has(file));
    // A test that failed under --dir, or as a target, may lie outside the usual folders.
    return isOpen ? [...new Set([...usual, ...[...files].filter((file) => fs.existsSync(file))])] : usual;
  };
  return { ...selection, only: ids, narrowFiles };
}
