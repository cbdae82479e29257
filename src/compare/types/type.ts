/** What testsfor needs of a [Standard Schema](https://standardschema.dev), such as zod's, valibot's or arktype's. */
export interface StandardSchema<Input = unknown> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardResult | Promise<StandardResult>;
    readonly types?: { readonly input: Input } | undefined;
  };
}

export interface StandardResult {
  readonly value?: unknown;
  readonly issues?: readonly StandardIssue[] | undefined;
}

export interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A type that is checked at run time. Use it as an `isa`, as a matcher for `cmpDeeply`, or by itself. */
export interface Type<T = unknown> {
  /** As messages show it, such as `ArrayRef(Int)`. */
  readonly name: string;
  /** Whether the value is of this type. */
  readonly is: (value: unknown) => value is T;
  /**
   * Returns the value, typed, or throws a `TypeError` such as `sizes[1]: 'two' is not an Int`.
   * @param name What to call the value in that message.
   */
  readonly assert: (value: unknown, name?: string) => T;
}

/** A type from `testsfor/types`, a Standard Schema, or a class, which accepts its instances. */
export type TypeLike<T = unknown> = Type<T> | StandardSchema<T> | (abstract new (...args: never[]) => T);

type Unboxed<T> = T extends StringConstructor
  ? string
  : T extends NumberConstructor
    ? number
    : T extends BooleanConstructor
      ? boolean
      : T extends abstract new (...args: never[]) => infer Instance
        ? Instance
        : never;

/** The static type of the values that a type accepts: `Infer<typeof Int>` is `number`. */
export type Infer<T extends TypeLike> = T extends StandardSchema
  ? NonNullable<T['~standard']['types']>['input']
  : T extends Type<infer Value>
    ? Value
    : Unboxed<T>;
