import path from 'node:path';
import { existsSync, readFileSync, unlinkSync, writeWhole } from '../load/files.js';
import { currentContext } from '../load/context.js';
import { projectRoot } from '../load/root.js';
import { hashOf } from '../model/text.js';

// Taken now, since tests mock these.
const { parse, stringify } = JSON;
const { pid } = process;
const kill = process.kill.bind(process);

const VERSION = 1;

/** What `--failed` has to run. */
export interface FailureRecord {
  /** The ids of tests, of suites and of test files. */
  failed: string[];
  /** The test files of each run that has not ended, by its process id. A run that crashes leaves them here. */
  running: Record<string, string[]>;
}

/** Projects may share a `node_modules`, so each has its own file. */
export function recordFile(): string {
  return path.join(`${currentContext().loader.cacheFolder()}-failed`, `${hashOf(projectRoot()).toString(36)}.json`);
}

function isAlive(processId: number): boolean {
  try {
    return kill(processId, 0);
  } catch {
    return false;
  }
}

const isListOfText = (list: unknown): boolean => Array.isArray(list) && list.every((id) => typeof id === 'string');

/**
 * The record, or `undefined` where there is one that cannot be read. `isEntered` says that this process has entered its
 * own run; if not, an entry under its id is that of an earlier process, as in a container, where ids repeat.
 */
export function readRecord(file: string, isEntered = false): FailureRecord | undefined {
  if (!existsSync(file)) return { failed: [], running: {} };
  try {
    const { version, failed, running } = parse(readFileSync(file, 'utf8')) as FailureRecord & { version: unknown };
    if (version !== VERSION || ![failed, ...Object.values(running)].every(isListOfText)) return undefined;
    for (const [other, files] of Object.entries(running)) {
      if (Number(other) === pid ? isEntered : isAlive(Number(other))) continue;
      failed.push(...files);
      delete running[other];
    }
    return { failed, running };
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT' ? { failed: [], running: {} } : undefined;
  }
}

/** It never throws: a folder that cannot be written must not fail a run. */
export function writeRecord(file: string, { failed, running }: FailureRecord): void {
  try {
    if (failed.length + Object.keys(running).length === 0) return existsSync(file) ? unlinkSync(file) : undefined;
    writeWhole(file, stringify({ version: VERSION, failed, running }));
  } catch {}
}
