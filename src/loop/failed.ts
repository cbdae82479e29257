import fs from 'node:fs';
import path from 'node:path';
import { relativeToRoot } from '../load/root.js';
import { fileOfId, type Plan } from '../model/plan.js';
import type { Settings } from '../options/settings.js';
import type { Choice } from './choice.js';
import { readRecord, recordFile } from './failure-record.js';

/** What `--failed` runs. */
export function failedChoice(): Choice {
  const record = readRecord(recordFile());
  if (!record) return { note: 'Running everything: the record of failures is damaged, or from another version.' };
  const ids = record.failed;
  return { ids, note: ids.length > 0 ? 'Running the tests that failed or did not run.' : 'No failure is on record.' };
}

/** The name of the test, suite or file that an id stands for. */
export function nameOfId(id: string): string {
  return id.slice(fileOfId(id).length + '::'.length).replace(/#\d+$/, '') || id;
}

/** Those of the `recorded` ids that planning has shown not to exist. */
export function vanished(recorded: readonly string[], settings: Settings, seen: Planned): string[] {
  const { classes, tags, excludeTags, include, exclude } = settings.selection;
  const isFiltered = [classes, tags, excludeTags, include, exclude].some((list) => list.length > 0);
  const found = seen.plan.foundIds ?? new Set();
  const loaded = new Set(seen.files.map(relativeToRoot));
  for (const { info, load } of seen.plan.suites) if (load) loaded.delete(info.file);
  const stalled = new Set(
    seen.plan.suites.filter(({ faults, skip }) => faults.length > 0 || skip !== undefined).map(({ info }) => info.id),
  );
  // The instances of a class are not looked at when it cannot start, or when a filter leaves all its tests out.
  const mayBeHidden = (owner: string): boolean => stalled.has(owner) || (isFiltered && found.has(owner));
  return recorded.filter((id) => {
    const file = fileOfId(id);
    if (!fs.existsSync(path.resolve(settings.root, file))) return true;
    if (id === file || !loaded.has(file) || stalled.has(file) || found.has(id)) return false;
    const bracket = id.indexOf('[', file.length);
    return bracket === -1 || !mayBeHidden(id.slice(0, bracket));
  });
}

interface Planned {
  files: readonly string[];
  plan: Plan;
}
