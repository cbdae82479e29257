import fs from 'node:fs';
import { createCoverageMap, type CoverageMap } from 'istanbul-lib-coverage';
import { createContext } from 'istanbul-lib-report';
import { create } from 'istanbul-reports';
import type { Context } from '../load/context.js';
import type { FileCounts } from '../load/counter.js';
import { adopted } from '../load/modules/foreign.js';
import { sourceMapOf } from '../load/positions.js';
import { unitOf } from '../load/unit.js';
import type { Emit } from '../model/event.js';
import type { Failure } from '../model/result.js';
import { realPath } from '../plan/discover.js';
import { reportOutcome } from '../report/quality-check.js';
import type { Settings } from '../options/settings.js';
import { METRICS, type Threshold } from '../options/schemas.js';
import type { MeasuredFiles } from './choose-files.js';
import { REPORT_FOLDER } from './report-folder.js';
import { tableOf } from './table.js';
import { toSource } from './to-source.js';

const NOTHING_MEASURED =
  'Coverage: the tests loaded no source file of the project. Name the files with --coverage-include.';

function neverRun(file: string): FileCounts {
  if (adopted.has(file))
    throw new Error('Node had loaded it before the run began. Use the testsfor command, or import it from tests only.');
  const unit = unitOf(file);
  return { file, code: unit.code, map: sourceMapOf(unit), ranges: [] };
}

async function measure(
  context: Context,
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
      emit({ type: 'warning', message: `Coverage leaves out ${context.relative(file)}: ${(error as Error).message}` });
    }
  }
  return { coverage, sources };
}

function thresholdFailures(coverage: CoverageMap, threshold: Threshold): Failure[] {
  if (coverage.files().length === 0 && Object.values(threshold).some((least) => least > 0))
    return [{ message: 'No source file was measured, so the coverage threshold is not met.' }];
  const summary = coverage.getCoverageSummary();
  return METRICS.flatMap((metric) => {
    const { covered, total, pct } = summary[metric];
    const least = threshold[metric] ?? 0;
    if (total === 0 || (100 * covered) / total >= least) return [];
    return { message: `${pct}% of ${metric} are covered (${covered} of ${total}), below the threshold of ${least}%.` };
  });
}

/** Writes the reports, checks the threshold, and returns the lines of the table. */
export async function reportCoverage(
  counted: ReadonlyMap<string, FileCounts>,
  measured: MeasuredFiles,
  { context, options }: Settings,
  emit: Emit,
): Promise<string[]> {
  const runnerScript = realPath(process.argv[1] ?? '');
  const known = new Set([...counted.keys(), ...measured.included, ...adopted]);
  const files = [...known].filter((file) => file !== runnerScript && measured.has(file)).sort();
  const { coverage, sources } = await measure(context, files, counted, emit);
  const failures = thresholdFailures(coverage, options.coverageThreshold ?? {});
  try {
    const dir = context.absolute(REPORT_FOLDER);
    fs.mkdirSync(dir, { recursive: true });
    // `sources` has the text that each file had when it was measured.
    const output = createContext({ dir, coverageMap: coverage, sourceFinder: (file) => sources.get(file)! });
    create('lcovonly', { projectRoot: context.root }).execute(output);
    create('html').execute(output);
  } catch (error) {
    failures.push({ message: `Cannot write the reports in ${REPORT_FOLDER}/: ${(error as Error).message}` });
  }
  if (failures.length > 0) reportOutcome(emit, 'coverage', failures);
  if (coverage.files().length > 0) return tableOf(coverage, context);
  emit({ type: 'warning', message: NOTHING_MEASURED });
  return [];
}
