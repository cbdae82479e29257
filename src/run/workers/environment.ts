/** `null` stands for a variable that was deleted. */
export type EnvChanges = Record<string, string | null>;

/** How this process's environment differs from `before`. */
export function changesSince(before: NodeJS.ProcessEnv): EnvChanges {
  const names = Object.keys({ ...before, ...process.env }).filter((name) => before[name] !== process.env[name]);
  return Object.fromEntries(names.map((name) => [name, process.env[name] ?? null]));
}

export function applyChanges(env: NodeJS.ProcessEnv, changes: EnvChanges): void {
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete env[name];
    else env[name] = value;
  }
}
