import path from 'node:path';
import { isMockFsOn } from '../../model/real-fs.js';

/** Ends a mock file system that was left on, through which later tests and reporters would find no file. */
export function restoreMockFs(): void {
  if (!isMockFsOn()) return;
  const main = path.join(path.sep, 'mock-fs', 'lib', 'index.js');
  for (const [file, module] of Object.entries(require.cache)) if (file.endsWith(main)) module?.exports.restore?.();
}
