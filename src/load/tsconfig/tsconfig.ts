import path from 'node:path';
import { folderOf, statOf } from '../files.js';
import { memo } from '../memo.js';
import { remember } from '../cache/remember.js';
import { activeProject } from '../root.js';
import { DEFAULT_SETTINGS, type FolderSettings, type Settings } from './settings.js';

function read(file: string, folder?: string): FolderSettings {
  return remember(`tsconfig ${file} ${folder ?? ''}`, () =>
    (require('./read.js') as typeof import('./read.js')).readTsconfig(file, folder),
  );
}

const nearest = memo((folder): string | null => {
  if (path.basename(folder) === 'node_modules') return null;
  const file = path.join(folder, 'tsconfig.json');
  if (statOf(file)?.isFile()) return file;
  return path.dirname(folder) === folder ? null : nearest(path.dirname(folder));
});

const settingsIn = memo((file) => read(file));

/** The settings for most files in a folder. */
export const settingsFor = memo((folder): FolderSettings => {
  const file = activeProject().settings.tsconfig ?? nearest(folder);
  if (file === null) return DEFAULT_SETTINGS;
  const settings = settingsIn(file);
  return settings.refers ? read(file, folder) : settings;
});

const exceptionFor = (file: string): Settings | undefined =>
  settingsFor(folderOf(file)).exceptions?.[path.basename(file)];

/** Whether a file has other settings than the rest of its folder. */
export function isExceptional(file: string): boolean {
  return exceptionFor(file) !== undefined;
}

export const settingsOfFile = memo((file): Settings => exceptionFor(file) ?? settingsFor(folderOf(file)));
