import { UserError } from '../../model/errors.js';
import { afterFile } from '../calls.js';
import { Snapshots } from './snapshots.js';

/** What Node would keep in the process of one test file. */
export interface FileState {
  file: string;
  /** The async bodies of suites, which may still declare tests. */
  building: Promise<unknown>[];
  /** Those of `assert.register`. */
  assertions: Map<string, Function>;
  snapshots: Snapshots;
  /** `--test-only`. */
  honoursOnly: boolean;
}

/** Process-wide, since `node:test` is one module for all files. Only one of them is loaded at a time. */
let current: FileState | undefined;

export function enterFile(file: string, honoursOnly: boolean, updatesSnapshots: boolean): FileState {
  const snapshots = new Snapshots(file, updatesSnapshots);
  afterFile('snapshots', () => {
    current = undefined;
    snapshots.save();
  });
  return (current = { file, building: [], assertions: new Map(), snapshots, honoursOnly });
}

export function currentFile(): FileState {
  if (current) return current;
  throw new UserError(`This part of node:test works only while a file that 'node --test' would run is running.`);
}

export async function finishBuilding({ building }: FileState): Promise<void> {
  while (building.length > 0) await building.shift();
}
