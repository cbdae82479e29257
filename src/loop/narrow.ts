import fs from 'node:fs';
import path from 'node:path';
import { fileOfId } from '../model/plan.js';
import { commonIds } from '../plan/id-list.js';
import type { Selection } from '../plan/planner.js';
import type { Settings } from '../options/settings.js';

/** The selection, cut down to these ids. Only their files are loaded. */
export function narrowed({ selection, root }: Settings, ids: ReadonlySet<string>): Selection {
  const files = new Set([...ids].map((id) => path.resolve(root, fileOfId(id))));
  const isOpen = selection.classes.length + selection.dir.length === 0 && !selection.only;
  const narrowFiles = (needed: readonly string[]): string[] => {
    const usual = (selection.narrowFiles?.(needed) ?? needed).filter((file) => files.has(file));
    // A test that failed under --dir, or as a target, may lie outside the usual folders.
    return isOpen ? [...new Set([...usual, ...[...files].filter((file) => fs.existsSync(file))])] : usual;
  };
  return { ...selection, only: selection.only ? commonIds(selection.only, ids) : ids, narrowFiles };
}
