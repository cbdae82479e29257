/** What selecting needs of VS Code's `TestItem`. */
export interface Selectable {
  readonly parent: Selectable | undefined;
  readonly children: Iterable<[string, Selectable]>;
}

export function* withAncestors<Item extends { parent: Item | undefined }>(item: Item): Generator<Item> {
  for (let each: Item | undefined = item; each; each = each.parent) yield each;
}

/** The outermost items that hold all of `include` and none of `exclude`. An item that is not `isWhole` is expanded too. */
export function selectedItems<Item extends Selectable>(
  include: readonly Item[],
  exclude: readonly Item[],
  isWhole: (item: Item) => boolean,
): Item[] {
  const excluded = new Set<Selectable>(exclude);
  const partial = new Set(exclude.flatMap((item) => [...withAncestors<Selectable>(item)]));
  const expand = (item: Item): Item[] => {
    if (excluded.has(item)) return [];
    if (!partial.has(item) && isWhole(item)) return [item];
    return [...item.children].flatMap(([, child]) => expand(child as Item));
  };
  return [...new Set(include.flatMap(expand))];
}
