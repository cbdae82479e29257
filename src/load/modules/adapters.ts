/** Prepares a library that has just loaded, and returns the exports that its importer gets. */
export type Adapter = (exports: unknown) => unknown;

/** Chooses the adapter for one importer, if that is to have one. */
export type AdapterChoice = (importer: string) => Adapter | undefined;

let choices: ReadonlyMap<string, AdapterChoice> = new Map();

/** Names, by specifier, the libraries that the harness prepares when they are imported or required. */
export function adaptModules(bySpecifier: ReadonlyMap<string, AdapterChoice>): void {
  choices = bySpecifier;
}

export function adapterFor(specifier: string, importer: string): Adapter | undefined {
  return choices.get(specifier)?.(importer);
}
