/** The items of arguments that are either spread or given as one array. */
export type ItemsOf<Args extends readonly unknown[]> = Args extends readonly [infer List extends readonly unknown[]]
  ? List
  : Args;

/** Arguments that are either spread or given as one array. */
export type SpreadOrList<Item> = readonly Item[] | readonly [readonly Item[]];

export function itemsIn<Item>(args: SpreadOrList<Item>): readonly Item[] {
  return args.length === 1 && Array.isArray(args[0]) ? args[0] : (args as readonly Item[]);
}
