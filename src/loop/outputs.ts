import fs from 'node:fs';
import path from 'node:path';
import { statOf } from '../load/files.js';
import { HTML_FILE, splitSpec } from '../report/choose.js';
import { REPORT_FOLDER } from '../coverage/report-folder.js';
import type { Settings } from '../options/settings.js';

/** The files and folders that testsfor itself writes in a run. */
export function outputsOf({ options, root, cwd }: Settings): string[] {
  const reports = (options.reporter ?? []).flatMap((spec) => splitSpec(spec).file || []);
  return [
    ...reports.map((file) => path.resolve(cwd, file)),
    ...(options.timings === undefined ? [] : [options.timings]),
    ...(options.coverage ? [path.join(root, REPORT_FOLDER)] : []),
    path.join(root, HTML_FILE),
  ];
}

/** Whether the shell has sent this process's output to the file. */
export function isRedirectedTo(file: string): boolean {
  const stats = statOf(file);
  return [1, 2].some((fd) => {
    const stream = fs.fstatSync(fd);
    return stream.isFile() && stream.ino === stats?.ino && stream.dev === stats.dev;
  });
}
