import type { Profiler } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { isProjectFile } from './files.js';
import { ask } from './inspect.js';
import { freshModules } from './modules/fresh.js';
import { evaluatedCode, expectCoverage } from './modules/script.js';
import type { SourceMap } from './positions.js';
import { UsageError } from '../model/errors.js';

/** How often each part of a file's compiled code ran in one process. It is plain data, so a worker can send it. */
export interface FileCounts {
  file: string;
  code: string;
  map: SourceMap;
  ranges: Profiler.CoverageRange[];
}

/** Counts what this process runs. */
export interface Counter {
  /** The counts since the last call. */
  take(): FileCounts[];
  stop(): void;
}

function countsOf({ url, functions }: Profiler.ScriptCoverage, isMeasured: (file: string) => boolean): FileCounts[] {
  const file = url.startsWith('file:') ? fileURLToPath(url) : url;
  const ranges = functions.flatMap((each) => each.ranges);
  // A script of another length is an earlier version of the file, or one that Node ran by itself.
  const evaluated = isProjectFile(file) && isMeasured(file) && ranges[0] && evaluatedCode(file, ranges[0].endOffset);
  return evaluated ? [{ file, ...evaluated, ranges }] : [];
}

/** Files that are not measured keep their cached bytecode, and their source maps are not read. */
export function startCounter(isMeasured: (file: string) => boolean): Counter {
  if (!process.features.inspector) throw new UsageError('--coverage needs a build of Node that has the inspector.');
  const session = new (require('node:inspector') as typeof import('node:inspector')).Session();
  session.connect();
  // V8 drops every block's counter when its last debugger leaves, and the loader uses one now and then. This one stays.
  ask(session, 'Debugger.enable');
  ask(session, 'Debugger.setSkipAllPauses', { skip: true });
  ask(session, 'Profiler.enable');
  ask(session, 'Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  // What the configuration has imported was compiled with no counters in it.
  expectCoverage(isMeasured);
  freshModules();
  return {
    take: () =>
      ask<Profiler.TakePreciseCoverageReturnType>(session, 'Profiler.takePreciseCoverage')!.result.flatMap((script) =>
        countsOf(script, isMeasured),
      ),
    stop: () => session.disconnect(),
  };
}
