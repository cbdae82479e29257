import type { CoverageMap } from 'istanbul-lib-coverage';
import type { Failure } from '../model/result.js';
import { METRICS, type Threshold } from '../options/coverage-threshold.js';

/** A failure for each part of the threshold that is not met. */
export function shortfalls(coverage: CoverageMap, threshold: Threshold): Failure[] {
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
