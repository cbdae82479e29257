import type { FieldTypes } from './data-case.js';

/** The key that names a case. It needs no field. */
export const DESCRIPTION = 'description';

const bare = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll(/[\s_\p{Pd}\p{Cf}]/gu, '');

/** Finds the field that a header or key means, whatever its letter case and spacing: `First name` is `firstName`. */
export type FieldFinder = (header: string) => string | undefined;

export function fieldFinder(fields: FieldTypes): FieldFinder {
  const names = new Set([...fields.keys(), DESCRIPTION]);
  const byBareName = new Map<string, string | undefined>();
  // Fields that differ only in case or spacing have to be spelled exactly.
  for (const name of names) byBareName.set(bare(name), byBareName.has(bare(name)) ? undefined : name);
  return (header) => (names.has(header.trim()) ? header.trim() : byBareName.get(bare(header)));
}
