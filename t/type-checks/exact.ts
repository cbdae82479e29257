// The files in this folder are never run: TestsForStaticTypes gives them to tsc.

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value has exactly that type. `any` is the same as nothing else. */
export declare function typeOf<Got>(...value: [Got] | []): {
  is<Wanted>(...mismatch: Same<Got, Wanted> extends true ? [] : [got: Got, wanted: Wanted]): void;
};

// @ts-expect-error any is not number
typeOf(JSON.parse('1')).is<number>();
// @ts-expect-error nor is a narrower type
typeOf<1>().is<number>();
