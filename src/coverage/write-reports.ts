import fs from 'node:fs';
import path from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { createContext } from 'istanbul-lib-report';
import { create } from 'istanbul-reports';
import { REPORT_FOLDER } from './report-folder.js';

/** Writes `lcov.info` and the pages. `sources` has the text that each file had when it was measured. */
export function writeReports(coverageMap: CoverageMap, root: string, sources: ReadonlyMap<string, string>): void {
  const dir = path.join(root, REPORT_FOLDER);
  fs.mkdirSync(dir, { recursive: true });
  const context = createContext({ dir, coverageMap, sourceFinder: (file) => sources.get(file)! });
  create('lcovonly', { projectRoot: root }).execute(context);
  create('html').execute(context);
}
