import { DESCRIPTION } from './field-names.js';

interface Named {
  name: string;
  args?: unknown;
}

/** A description as a name, or `''` if the value cannot be one. */
export function asName(description: unknown): string {
  return typeof description === 'string' || typeof description === 'number' ? String(description).trim() : '';
}

export function descriptionIn(args: unknown): string {
  return typeof args === 'object' && args !== null ? asName(Reflect.get(args, DESCRIPTION)) : '';
}

/** Names each case by its description. Cases with the same description also keep their old name, in brackets. */
export function nameByDescription<Case extends Named>(
  cases: Case[],
  descriptions = cases.map(({ args }) => descriptionIn(args)),
): Case[] {
  const uses = new Map<string, number>();
  for (const description of descriptions) uses.set(description, (uses.get(description) ?? 0) + 1);
  for (const [index, description] of descriptions.entries()) {
    const one = cases[index]!;
    if (description) one.name = uses.get(description) === 1 ? description : `${description} (${one.name})`;
  }
  return cases;
}
