/** How a child process is started. */
export interface ChildOptions {
  /** Variables to add to the test's environment; `undefined` removes one. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Its working directory, relative to the project's root. The default is the root. */
  cwd?: string | URL;
  /** Milliseconds after which it is killed and fails. The test's own timeout also applies. */
  timeout?: number;
}

/** How the script of `forkTest` is started. */
export interface ForkOptions extends ChildOptions {
  /** What the script finds in `process.argv.slice(2)`. */
  args?: readonly string[];
}
