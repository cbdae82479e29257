/** The runners whose suites `--compat` runs. */
export const RUNNERS = ['jest', 'vitest', 'mocha', 'node'] as const;

export type RunnerName = (typeof RUNNERS)[number];

/** The options that `--compat` depends on. They are plain data, so a child process can be given the same. */
export interface CompatSettings {
  runner: RunnerName;
  /** The runner's configuration file, if `--config` names one. */
  configFile?: string | undefined;
  /** The patterns of `--files`. */
  globs?: readonly string[] | undefined;
  /** `--timeout`, which replaces the runner's default time limit. */
  timeout?: number | undefined;
  updateSnapshots?: boolean | undefined;
  /** The packages that load again for each test file. */
  reloadPackages?: readonly string[] | undefined;
}
