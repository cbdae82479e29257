import type { Briefing } from './messages.js';

type Changes = Briefing['envChanges'];

/** What has happened to this process's environment since it was `before`. */
export function changesSince(before: NodeJS.ProcessEnv): Changes {
  const names = Object.keys({ ...before, ...process.env }).filter((name) => before[name] !== process.env[name]);
  return Object.fromEntries(names.map((name) => [name, process.env[name] ?? null]));
}

export function applyChanges(env: NodeJS.ProcessEnv, changes: Changes): void {
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete env[name];
    else env[name] = value;
  }
}
