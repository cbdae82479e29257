import { createCoverageMap, type CoverageMap } from 'istanbul-lib-coverage';
import type { FileCounts } from '../load/counter.js';
import { adopted } from '../load/modules/foreign.js';
import { sourceMapOf } from '../load/positions.js';
import { relativeToRoot } from '../load/root.js';
import { unitOf } from '../load/unit.js';
import type { Emit } from '../model/event.js';
import type { Failure } from '../model/result.js';
import { realPath } from '../plan/discover.js';
import { reportOutcome } from '../report/quality-check.js';
import type { Settings } from '../options/settings.js';
import { type Choice } from './choose-files.js';
import { REPORT_FOLDER } from './report-folder.js';
import { shortfalls } from './shortfalls.js';
import { tableOf } from './table.js';
import { toSource } from './to-source.js';
import { writeReports } from './write-reports.js';

const NOTHING_MEASURED =
  'Coverage: the tests loaded no source file of the project. Name the files with --coverage-include.';

function neverRun(file: string): FileCounts {
  if (adopted.has(file))
    throw new Error('Node had loaded it before the run began. Use the testsfor command, or import it from tests only.');
  const unit = unitOf(file);
  return { file, code: unit.code, map: sourceMapOf(unit), ranges: [] };
}

async function measure(
  files: readonly string[],
  counted: ReadonlyMap<string, FileCounts>,
  emit: Emit,
): Promise<{ coverage: CoverageMap; sources: Map<string, string> }> {
  const coverage = createCoverageMap();
  const sources = new Map<string, string>();
  for (const file of files) {
    try {
      const counts = counted.get(file) ?? neverRun(file);
      const data = await toSource(counts);
      if (data) coverage.addFileCoverage(data);
      sources.set(file, counts.map.sourcesContent[0]!);
    } catch (error) {
      emit({ type: 'warning', message: `Coverage leaves out ${relativeToRoot(file)}: ${(error as Error).message}` });
    }
  }
  return { coverage, sources };
}

/** Writes the reports of a run's counts, reports what falls short, and returns the lines of the table. */
export async function reportCoverage(
  counted: ReadonlyMap<string, FileCounts>,
  choice: Choice,
  { root, options }: Settings,
  emit: Emit,
): Promise<string[]> {
  const runnerScript = realPath(process.argv[1] ?? '');
  const known = new Set([...counted.keys(), ...choice.included, ...adopted]);
  const files = [...known].filter((file) => file !== runnerScript && choice.has(file)).sort();
  const { coverage, sources } = await measure(files, counted, emit);
  const failures: Failure[] = shortfalls(coverage, options.coverageThreshold ?? {});
  try {
    writeReports(coverage, root, sources);
  } catch (error) {
    failures.push({ message: `Cannot write the reports in ${REPORT_FOLDER}/: ${(error as Error).message}` });
  }
  if (failures.length > 0) reportOutcome(emit, 'coverage', failures);
  if (coverage.files().length > 0) return tableOf(coverage);
  emit({ type: 'warning', message: NOTHING_MEASURED });
  return [];
}
