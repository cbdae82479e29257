// The cases of tsc-cases.ts that are about `emitDecoratorMetadata`.

const MARK = `import 'reflect-metadata'; const mark: any = () => {};
  const named = (type: any): any => (Array.isArray(type) ? type.map(named) : String(type?.name));
  const all = (target: any, key?: any) => Reflect.getOwnMetadataKeys(target, key).map((name) => [name, named(Reflect.getMetadata(name, target, key))]);`;

const KINDS = `export type Word = 'a' | 'b'; export type Count = 1 | 2; export type Mixed = 1 | 'a'; export type List = string[];
  export type Pair = [1, 2]; export type Call = () => void; export interface Callable { (): void } export interface Shape { a: 1 }
  export type Id = string & { brand: 1 }; export enum Level { Low, High } export enum Mode { On = 'on' } export enum Both { A = 1, B = 'b' }
  export const enum Flag { Up = 1 << 2 } export class Clock {} export type OtherClock = Clock; export type Again = Word; export type Maybe = string | null;
  export type Flags = true | false; export const Schema = {}; export type Schema = { a: 1 }; export namespace Inner { export class Deep {} }`;
const NAMES =
  'Word Count Mixed List Pair Call Callable Shape Id Level Mode Both Flag Clock OtherClock Again Maybe Flags Schema Inner'.split(
    ' ',
  );
const USES = [...NAMES.slice(0, -1), 'Inner.Deep', 'Level.Low', 'Mode.On', 'Word | Again', 'Clock | null', 'Level | 3'];

const WRITTEN =
  `string|number|boolean|bigint|symbol|object|any|unknown|void|null|never|undefined|'a'|-1|1n|true|\`a\${string}\`|string[]|readonly number[]|
  Array<1>|ReadonlyArray<1>|[1]|() => void|new () => {}|{ a: 1 }|Date|Promise<1>|Map<1, 1>|Record<string, 1>|Partial<Date>|keyof Date|(string)|Function|
  Object|String|typeof mark|1 extends 2 ? 'a' : 'b'|Uppercase<'a'>`.split(/\|\s*/);
const UNIONS = [
  'string | null',
  `'a' | 'b'`,
  '1 | "a"',
  'Date | undefined',
  'string | never',
  'null | undefined',
  'string & {}',
  'any | 1',
];

const fieldsOf = (types) => `class Row { ${types.map((type, index) => `@mark f${index}!: ${type};`).join('\n')} }
  export const result = ${JSON.stringify(types)}.map((type, index) => type + ': ' + all(Row.prototype, 'f' + index));`;

const COMPUTED = `export const ROLES = ['a', 'b'] as const, ALL = [...ROLES, 'c'] as const, MIXED = [1, 'a'] as const;
  export const State = { On: 'on' } as const; export type State = (typeof State)[keyof typeof State];
  export const Rank = Object.freeze({ Low: -1 }); export type Rank = (typeof Rank)[keyof typeof Rank];
  export type Role = (typeof ROLES)[number]; export type Any = (typeof ALL)[number]; export type Mixed = (typeof MIXED)[number];
  export enum Bits { A = 1 << 0, B = A | 2, C = B } export enum Mode { On = 'on' } export enum Copy { On = Mode.On, Off = Mode.On + '!' }
  export type OtherBits = Bits; export type OtherCopy = Copy; export type Key = keyof typeof Mode;
  export interface User { id: number; name?: string } export type UserId = User['id']; export type Name = User['name'];
  export type Brand<T, B> = { brand: B } & T; export type Email = Brand<string, 'email'>; export type Bound<T extends number> = T;
  export type Sure = NonNullable<string | null>; export type Fewer = Exclude<Role, 'a'>; export type Frozen = Readonly<string[]>;
  export type Maker = new () => {}; export interface Call { (): void } export interface SubCall extends Call {}
  export namespace Api { export type Word = 'a'; export type Again = Word; export namespace V1.Old { export type Ids = 1[] } }
  export class Order {} export namespace Order { export type Id = number }`;
const COMPUTED_NAMES =
  'State Rank Role Any Mixed Bits Copy OtherBits OtherCopy Key UserId Name Email Sure Fewer Frozen Maker SubCall'.split(
    ' ',
  );
const COMPUTED_USES = [
  ...COMPUTED_NAMES,
  'Api.Again',
  'Api.V1.Old.Ids',
  'Order.Id',
  'Brand<1, 1>',
  'Bound<1>',
  'Own',
  'Item',
];
const OWN_ALIASES = `type Own = Brand<Rank, 'own'>; type Item = (typeof ROLES)[number];`;
const computedCase = (keyword) => ({
  'kinds.ts': COMPUTED,
  'main.ts': `${MARK} ${keyword} { ${COMPUTED_NAMES}, Api, Order, Brand, Bound, ROLES } from './kinds'; ${OWN_ALIASES} ${fieldsOf(COMPUTED_USES)}`,
});

const HELD = `const make = () => class Made {}; export const Held = make(); export type Held = InstanceType<typeof Held>;
  export interface Day { a: 1 } export const Day: new () => Day = Date as any;
  export const Tag = (text: string) => text; export type Tag = string; export const Old = function () {}; export type Old = 1;`;
const HELD_NAMES = ['Held', 'Day', 'Tag', 'Old'];

export const metadataCases = {
  'a constant that holds a class': {
    'main.ts': `${MARK} ${HELD} const Own = make(); interface Own {} type Alias = Held; ${fieldsOf([...HELD_NAMES, 'Own', 'Alias', 'Held | never'])}`,
  },
  'an imported constant that holds a class': {
    'kinds.ts': HELD,
    'main.ts': `${MARK} import { ${HELD_NAMES} } from './kinds'; type Alias = Held; ${fieldsOf([...HELD_NAMES, 'Alias'])}`,
  },
  'types behind export * as': {
    'kinds.ts': KINDS,
    'inner.ts': `export * as k from './kinds';`,
    'index.ts': `export * from './inner'; import * as deep from './inner'; export { deep };`,
    'main.ts': `${MARK} import { k, deep } from './index'; import type { k as t } from './index';
      ${fieldsOf([...NAMES.slice(0, -1).map((name) => `k.${name}`), 'k.Mode.On', 'deep.k.Word', 'deep.k.Clock', 't.Count', 't.Clock'])}`,
  },
  'computed aliases': { 'main.ts': `${MARK} ${COMPUTED} ${OWN_ALIASES} ${fieldsOf(COMPUTED_USES)}` },
  'imported computed aliases': computedCase('import'),
  'computed aliases from import type': computedCase('import type'),
  'an enum on imported members': {
    'mode.ts': `export enum Mode { On = 'on' }`,
    'own.ts': `import { Mode } from './mode'; export enum Own { On = Mode.On } export type Alias = Own;`,
    'main.ts': `${MARK} import type { Own, Alias } from './own'; ${fieldsOf(['Own', 'Alias'])}`,
  },
  'types of an inner scope': {
    'main.ts': `${MARK} interface Dep {} type Word = 1;
      function inFunction() { type Word = 'a'; class Dep {} class Row { @mark a!: Word; @mark b!: Dep } return Row }
      namespace Inner { type Word = 1[]; enum Dep { A } export class Row { @mark a!: Word; @mark b!: Dep } }
      const mixin = <T, Word extends string>(T: new () => T) => { class Row { @mark a!: Word; @mark b!: T } return Row };
      export const result = [inFunction(), Inner.Row, mixin(Date)].map((Row) => [all(Row.prototype, 'a'), all(Row.prototype, 'b')]);`,
  },
  'a class that is passed on as a type': {
    'clock.ts': 'export class Clock {}',
    'index.ts': `export type { Clock } from './clock';`,
    'main.ts': `${MARK} import { Clock } from './index'; ${fieldsOf(['Clock'])}`,
  },
  'written types': { 'main.ts': `${MARK} ${fieldsOf([...WRITTEN, ...UNIONS])}` },
  'types of the same file': { 'main.ts': `${MARK} ${KINDS} ${fieldsOf(USES)}` },
  'imported types': {
    'kinds.ts': KINDS,
    'index.ts': `export * from './kinds';`,
    'main.ts': `${MARK} import { ${NAMES} } from './index'; type Own = Word; ${fieldsOf([...USES, 'Own'])}`,
  },
  'types of a namespace import': {
    'kinds.ts': KINDS,
    'main.ts': `${MARK} import * as k from './kinds'; ${fieldsOf(NAMES.slice(0, -1).map((name) => `k.${name}`))}`,
  },
  'import type': {
    'kinds.ts': `${KINDS} (globalThis as any).ran = true;`,
    'main.ts': `${MARK} import type { Clock, Level } from './kinds'; import { Word, Shape } from './kinds';
      ${fieldsOf(['Clock', 'Level', 'Word', 'Shape'])} result.push(String((globalThis as any).ran));`,
  },
  members: {
    'main.ts': `${MARK} const seen: unknown[] = []; const param: any = (target: any, key: any) => { seen.push(all(target, key)) };
      @mark class Row<T extends string, U> {
        @mark bare = 5; @mark t!: T; @mark u!: U; @mark static shared: number;
        constructor(@param private a: Date, b = 1, readonly c: string = '', ...rest: number[]) {}
        @mark plain(this: Row<T, U>, a: string, { b }: { b: 1 }, [c]: Date[] = [], d?: Date) {}
        @mark async later(...all: Array<Date>) {} @mark async *stream() {} @mark is(a: unknown): a is string { return true }
        @mark generic<V extends number>(v: V): V { return v } only(@param a: boolean): Promise<1> { return null! }
        @mark get read(): string { return '' } @mark get both() { return 1 } set both(value: number) {}
        overloaded(a: string): void; @mark overloaded(a: any) {}
      }
      @mark class Empty {}
      export const result = [seen, all(Row), all(Empty), all(Row, 'shared'),
        ...'bare t u plain later stream is generic only read both overloaded'.split(' ').map((key) => [key, all(Row.prototype, key)])];`,
  },
  'a cycle of imports': {
    'user.ts': `${MARK} import { Post, Kind } from './main'; export class User { @mark post!: Post; @mark kind!: Kind }
      export const seen = [all(User.prototype, 'post'), all(User.prototype, 'kind')];`,
    'main.ts': `${MARK} import { User, seen } from './user'; export enum Kind { A } export class Post { @mark user!: User }
      export const result = [seen, all(Post.prototype, 'user')];`,
  },
};
