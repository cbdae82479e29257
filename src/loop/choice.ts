/** What a run of the editing loop is narrowed to. */
export interface Choice {
  /** The ids of tests, of suites and of test files. Without them, everything runs. */
  ids?: readonly string[];
  /** A sentence that says what runs, and why. */
  note?: string;
}

/** A few names, and how many more there are. */
export function listed(names: readonly string[], most = 3): string {
  const more = names.length - most;
  return names.slice(0, most).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
