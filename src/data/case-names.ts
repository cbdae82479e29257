import { DESCRIPTION } from './field-names.js';

interface Named {
  name: string;
  args?: object;
}

function descriptionOf({ args }: Named): string {
  const description: unknown = args && Reflect.get(args, DESCRIPTION);
  return typeof description === 'string' || typeof description === 'number' ? String(description).trim() : '';
}

/** Names each case by its description. Cases with the same description also keep their old name, in brackets. */
export function nameByDescription<Case extends Named>(cases: Case[]): Case[] {
  const uses = new Map<string, number>();
  for (const description of cases.map(descriptionOf)) uses.set(description, (uses.get(description) ?? 0) + 1);
  for (const dataCase of cases) {
    const description = descriptionOf(dataCase);
    if (description) dataCase.name = uses.get(description) === 1 ? description : `${description} (${dataCase.name})`;
  }
  return cases;
}
