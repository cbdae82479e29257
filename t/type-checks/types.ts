import { TestRole } from 'testsfor';
import * as T from 'testsfor/types';
import * as v from 'valibot';
import { z } from 'zod';
import { typeOf } from './exact.js';

declare const value: unknown;
abstract class Named extends TestRole {
  abstract name: string;
}

typeOf(T.Any.assert(value)).is<unknown>();
typeOf(T.Undef.assert(value)).is<undefined | null>();
typeOf(T.Bool.assert(value)).is<boolean>();
typeOf(T.RegexpRef.assert(value)).is<RegExp>();
typeOf(T.ArrayRef.assert(value)).is<unknown[]>();
typeOf(T.ArrayRef(T.ArrayRef).assert(value)).is<unknown[][]>();
typeOf(T.AnyOf(T.Str, T.Num).assert(value)).is<string | number>();
typeOf(T.AllOf(T.InstanceOf(Date), T.InstanceOf(URL)).assert(value)).is<Date & URL>();
typeOf(T.Enum('a', 2).assert(value)).is<'a' | 2>();
typeOf(T.ConsumerOf(Named).assert(value)).is<Named>();
typeOf(T.HasMethods('get').assert(value).get()).is<unknown>();
typeOf(T.ArrayRef(z.object({ id: z.number() })).assert(value)).is<{ id: number }[]>();
typeOf(T.Maybe(v.string()).assert(value)).is<string | undefined | null>();

enum Colour {
  Red,
  Green,
}
typeOf(T.Enum(['a', 2]).assert(value)).is<'a' | 2>();
typeOf(T.Enum(Colour).assert(value)).is<Colour>();
typeOf(T.AnyOf([T.Str, T.Num]).assert(value)).is<string | number>();
typeOf(T.AllOf([Date, URL]).assert(value)).is<Date & URL>();
typeOf(T.ConsumerOf([Named]).assert(value)).is<Named>();
typeOf(T.HasMethods(['get']).assert(value).get()).is<unknown>();
typeOf(T.ArrayRef(String).assert(value)).is<string[]>();

const Nested = T.HashRef(T.ArrayRef(T.Maybe(T.Int)));
typeOf<T.Infer<typeof Nested>>().is<Record<string, (number | undefined | null)[]>>();
typeOf<T.Infer<typeof T.HashRef>>().is<Record<string, unknown>>();

if (T.ArrayRef(T.Str).is(value)) typeOf(value).is<string[]>();
typeOf([1, 'a'].filter(T.Str.is)).is<string[]>();

const Even = T.defineType({ name: 'Even', subtypeOf: T.Int, test: (n) => n % 2 === 0 });
const Big = T.defineType({ name: 'Big', test: (n): n is bigint => typeof n === 'bigint' });
const VarChar = T.defineParameterizedType({
  name: 'VarChar',
  subtypeOf: T.Str,
  test: (text, limit: number) => text.length <= limit,
});
typeOf(Even.assert(value)).is<number>();
typeOf(Big.assert(value)).is<bigint>();
typeOf(VarChar(25).assert(value)).is<string>();

// @ts-expect-error the parameter is a number
VarChar('25');
// @ts-expect-error a predicate is not a type
T.ArrayRef(() => true);
// @ts-expect-error the test of a subtype of Str gets a string
T.defineType({ name: 'Odd', subtypeOf: T.Str, test: (n: number) => n % 2 });
