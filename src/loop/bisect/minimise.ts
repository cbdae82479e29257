/** Whether the failure shows when only these suspects are there. */
export type Fails<T> = (suspects: readonly T[]) => Promise<boolean>;

/** The suspect that makes the failure show: with all before it and with `needed` it does, and without it it does not. */
async function tippingPoint<T>(suspects: readonly T[], needed: readonly T[], fails: Fails<T>): Promise<number> {
  let [passing, failing] = [0, suspects.length];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (await fails([...suspects.slice(0, middle), ...needed])) failing = middle;
    else passing = middle;
  }
  return failing - 1;
}

/** A set from which no suspect can be left out. It takes a binary search for each that is in it. */
async function irreducible<T>(all: readonly T[], fails: Fails<T>): Promise<T[]> {
  let [suspects, needed] = [all, [] as T[]];
  do {
    const index = await tippingPoint(suspects, needed, fails);
    [suspects, needed] = [suspects.slice(0, index), [suspects[index]!, ...needed]];
  } while (suspects.length > 0 && !(await fails(needed)));
  // One may have been needed only to undo the work of a test that has since been left out.
  for (const suspect of needed.slice(1)) {
    const others = needed.filter((other) => other !== suspect);
    if (await fails(others)) needed = others;
  }
  return needed;
}

/** The fewest suspects that can be found to cause a failure, which must show with all of them and not with none. */
export async function minimise<T>(suspects: readonly T[], fails: Fails<T>): Promise<T[]> {
  const found = await irreducible(suspects, fails);
  if (found.length === 1) return found;
  // A later suspect may do alone what these do together.
  const others = suspects.filter((suspect) => suspect !== found.at(-1));
  const rival = (await fails(others)) ? await minimise(others, fails) : found;
  return rival.length < found.length ? rival : found;
}
