import fs from 'node:fs';
import path from 'node:path';
import { statOf } from '../../load/files.js';
import type { Settings } from '../settings.js';

/** The files and folders that testsfor itself writes in a run. */
export function outputsOf({ options, root, cwd }: Settings): string[] {
  const reports = (options.reporter ?? []).flatMap((spec) => /=(.+)/s.exec(spec)?.[1] ?? []);
  return [
    ...reports.map((file) => path.resolve(cwd, file)),
    ...(options.timings === undefined ? [] : [options.timings]),
    ...(options.coverage ? [path.join(root, 'coverage')] : []),
    path.join(root, 'testsfor-report.html'),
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
