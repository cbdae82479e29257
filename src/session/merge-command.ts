import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import type { RunListener } from '../model/result-tree.js';
import { Timings } from '../plan/timings.js';
import { splitSpec } from '../report/choose.js';
import { mergeShards } from '../report/tap/merge.js';
import { closeReporters, reportersFor } from './run-command.js';
import type { CommandResult } from './session.js';
import type { Settings } from '../options/settings.js';
import { printError } from './terminal.js';

// Windows shells, and scripts that quote their arguments, leave patterns to the program.
function filesOf(word: string, cwd: string): string[] {
  if (!word.includes('*') || fs.existsSync(path.resolve(cwd, word))) return [word];
  const glob = require('fast-glob') as typeof import('fast-glob');
  const files = glob.sync(word.split(path.sep).join('/'), { cwd }).sort();
  return files.length > 0 ? files : [word];
}

function refuseToOverwrite(files: readonly string[], { cwd, root, options }: Settings): void {
  const written = (options.reporter ?? []).flatMap((spec) => splitSpec(spec).file || []);
  const outputs = new Set(written.flatMap((file) => [path.resolve(cwd, file), path.resolve(root, file)]));
  const both = files.find((file) => outputs.has(path.resolve(cwd, file)));
  if (both)
    throw new UsageError(
      `${both} is one of the files to merge, so no reporter can write to it. Name another file after "=".`,
    );
}

/** `testsfor merge file.tap...`: one report and one verdict from those of the shards. */
export async function mergeCommand(
  settings: Settings,
  words: readonly string[],
  observers: readonly Emit[],
): Promise<CommandResult> {
  const files = words.flatMap((word) => filesOf(word, settings.cwd));
  refuseToOverwrite(files, settings);
  const timings = new Timings(settings.options.timings);
  const reporters = await reportersFor(settings, () => {});
  const listeners: RunListener[] = [reporters.emit, timings.record, ...observers];
  try {
    const results = mergeShards(files, settings.root, (...args) => listeners.forEach((listener) => listener(...args)));
    const status = await closeReporters(reporters, results.summary?.passed ? 0 : 1);
    const problem = timings.save(settings.root) ?? timings.problem;
    if (problem) printError(`warning: ${problem}\n`);
    return { status };
  } catch (error) {
    await closeReporters(reporters, 1);
    throw error;
  }
}
