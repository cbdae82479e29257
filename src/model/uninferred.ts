/** `T`, which a call does not infer from here. It stands in for `NoInfer`, which TypeScript has only from 5.4 on. */
export type Uninferred<T> = [T][T extends unknown ? 0 : never];
