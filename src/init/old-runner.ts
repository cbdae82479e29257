import { runnerOf } from '../compat/test-script.js';
import type { RunnerName } from '../model/compat.js';
import { UsageError } from '../model/errors.js';
import type { Settings } from '../options/settings.js';

/** What `init` has found out about the runner that a project already has. */
export interface OldRunner {
  name: RunnerName;
  /** Why `compat` cannot run its suite. */
  problem?: string;
  /** Whether that runner would take a file for one of its tests. */
  collects(file: string): Promise<boolean>;
}

export async function findOldRunner({ context, root, options }: Settings): Promise<OldRunner | undefined> {
  const name = options.compat ?? runnerOf(root);
  if (!name) return undefined;
  const { openRunner } = await import('../compat/plugin.js');
  const filesNow = async (): Promise<readonly string[]> =>
    (await openRunner(context, { ...context.settings.compat, runner: name, globs: [] })).files;
  try {
    await filesNow();
    return { name, collects: async (file) => (await filesNow()).includes(file) };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { name, problem: error.message, collects: async () => false };
  }
}
