import { metadataCases } from './metadata-cases.js';

// TypeScript on which swc and tsc are apt to differ. Each case exports `result` from main.ts; tsc's output is the reference.

const METADATA = { experimentalDecorators: true, emitDecoratorMetadata: true, strict: true };

const REPLACED = `const swap = (C: any): any => class extends C { swapped = true }; const Base = (options: object) => class {};
  const early: any[] = []; const note = (get: () => any): any => () => { early.push(get) };
  @swap export class Job extends Base({
    tries: 1 }) {
    static first = new Job(); static make(): any { return new Job() } static pack() { return { Job } }
    static shadow(Job: number) { return Job } @note(() => Job) field = 1;
  }
  const make = () => { @swap class Inner { static me() { return Inner } } return Inner };
  const [one, two] = [make(), make()];
  export const result = [Job.make().swapped, Job.pack().Job === Job, Job.shadow(1), early[0]() === Job, (Job.first as any).swapped, one.me() === one, two.me() === two];`;

const enumCycles = {
  'an enum on an enum in a cycle': {
    'base.ts': `export enum Base { Two = 2, Word = 'w' }`,
    'user.ts': `import { Own } from './post.js'; import { Base } from './base.js'; const step = 3; enum Hidden { A = 7 }
      export enum Role { Admin = 'admin', Bit = 1 << Base.Two, Next, Low = -step, Not = ~Next, Far = Hidden['A'], Text = \`\${Admin}-\${Base.Word}\` }
      export const seen = Own;`,
    'index.ts': `export * as user from './user.js';`,
    'post.ts': `import { Role } from './user.js'; import * as all from './index.js';
      export enum Own { A = Role.Admin, B = Role.Next * 2, C, D = all.user.Role.Low, E = Role['Not'], F = Role.Far, G = Role.Text }`,
    'main.ts': `import { seen } from './user.js'; export const result = seen;`,
  },
  'a const enum behind a barrel in a cycle': {
    'index.ts': `export * from './post.js'; export * from './role.js'; export { Size as Named } from './size.js';`,
    'role.ts': `import { Size } from './size.js'; export const enum Role { Admin = 'admin', Big = Size.Big + 1 }`,
    'size.ts': 'export const enum Size { Small, Big }',
    'post.ts': `import { Role, Named } from './index.js'; export const usual = [Role.Admin, Role.Big, Named.Small];`,
    'main.ts': `import { usual } from './index.js'; export const result = usual;`,
  },
};

const languageCases = {
  ...enumCycles,
  enums: {
    'role.ts': `export enum Role { Admin = 'admin', Same = 'Same', Other = 'Boss' } export enum Size { Big = 5 } export const word = 'word';`,
    'main.ts': `import { Role, Size, word } from './role'; const own = 'own';
      enum Staff { Boss = Role.Admin, Again = Boss, Same = Role.Same, Clash = Role.Other, Word = word, Own = own, Joined = Role.Admin + '!' }
      enum Sizes { Big = Size.Big, Bigger, Biggest, Twice = Bigger * 2, Length = 'abc'.length }
      export const enum Bits { A = 1, B = A << 1, C } export enum Merged { A } export enum Merged { B = 2 } export namespace Merged { export const c = 3 }
      enum Named { Named = Size.Big, Next, Boss = Role.Admin }
      export const result = [Staff, Sizes, Bits.C, Merged, Named];`,
  },
  'a const enum in a cycle': {
    'user.ts': `import { usual } from './post'; export const enum Role { Admin = 'admin', Bit = 1 << 2, Next, Same = Next } export const seen = usual;`,
    'post.ts': `import { Role } from './user'; export const usual = [Role.Admin, Role.Same];`,
    'main.ts': `import { seen } from './user'; export const result = seen;`,
  },
  'parameter properties': {
    'main.ts': `class Base { constructor(public first = 1) {} }
      class Box extends Base { late = 2; constructor(public size: number, private readonly unit = 'm') { super(); } }
      export const result = Object.entries(new Box(2));`,
  },
  'what a file sees of its own exports': {
    'lib.ts': `export const one = () => 'real'; export function two() { return 'real' } export let count = 0, unset!: number;
      export const self = function (this: unknown) { return typeof this }, { nested: [deep = 3] = [] as number[], ...others } = { more: 1 } as any
      export const tag = (parts: TemplateStringsArray) => parts[0]
      export type count = string; export const Named = class {}
      export function use() { const seen = [one(), two(), { one }.one(), tag\`t\`]
        one()
        for (count of [7]) seen.push(String(count)); ({ count } = { count: count + 1 })
        return [...seen, count, self(), ((one: number) => one)(1), deep, others, one.name, Named.name] }`,
    'main.ts': `import * as lib from './lib'; const before = lib.use();
      Object.assign(lib, { one: () => 'stub', two: () => 'stub' });
      export const result = [before, lib.use(), Object.entries(Object.getOwnPropertyDescriptors(lib)).map(([name, { writable, enumerable, configurable }]) => [name, writable, enumerable, configurable])];`,
  },
  'order of statements and imports': {
    'log.ts': 'export const log: string[] = [];',
    'a.ts': `import { log } from './log'; log.push('a'); export const a = module.parent!.filename.replace(/.*[\\\\/]|[.].s$/g, '');`,
    'b.ts': `import { log } from './log'; log.push('b'); export = { b: 1 };`,
    'c.ts': `import { log } from './log'; log.push('c'); export const c = 1;`,
    'main.ts': `import { log } from './log'; log.push('1'); import { a } from './a'; log.push('2'); import b = require('./b');
      log.push('3'); export * from './c'; log.push('4'); export const result = [log, a, b, this === exports];`,
  },
  'late exports': {
    'plugin.js': `exports.use = () => { exports.late = 'late' };`,
    'plugin.d.ts': 'export function use(): void; export const late: string;',
    'main.ts': `import { use, late } from './plugin'; const before = late; use(); export const result = [before, late];`,
  },
};

/** Files whose exports, as JSON, are the result. */
const ODD_FILES = [
  'export default abstract class { static a = 1 }',
  'export default async function* <T>(a: T) {}',
  'export default function f(a: 1): void; export default function f(a: any) {} export default interface f {}',
  'export declare const a: 1; export declare function f(): void; export declare class C {} declare global { var g: 1 } export const b = 2',
  'namespace N { export const a = 1; export type T = 1 } export import A = N.a; import B = N.a; export const b = B',
  'export const a = 1; export namespace a { export type T = 1 } export namespace M { export const b = a + 1 } export namespace Empty {}',
  'export function f() {} export namespace f { export const a = 1 } export class C {} export namespace C { export const b = f.a }',
  'export const f = () => {}\n[1].forEach(() => {})\nexport let a: number\n(() => { a = 1 })()',
  'export const f = function (this: any) { return typeof this }; export const r = [f?.(), f!(), (f)(), (f as any)(), f.call(1)]',
  'export const K = class { a = 1 }; export const k = new K, l = new K(); export let m: typeof k; m ??= k; export var n = 1, o = n++',
  'export let a = 1; export default a; a++; export { a as b }; export const c = 1; export { c as d }',
  'const a = 1; export { a as default, a as b }; export { later }; const later = 2; export { inner }; { var inner = 3 }',
  'export /* default */ const /* a */ a /* : */ : { b: 1 }\n  | 2 = 2\nexport\n  /* function */ default /* ( */ function /* < ( */ () {}',
  'export const a = 1, f = (b = a) => { try { throw 2 } catch (a) { return [a, b] } }, r = f(), { length } = "ab", o = { a, [a]: a, b: { a } }',
  `import {} from './dep'; import { type T, a } from './dep'; import type U = require('./dep'); export {} from './dep'; export type { T }; export { a }`,
  `export * as default from './dep'; export type * from './dep'; export type * as types from './dep'; export { default as d, T } from './dep'`,
  `import d, * as all from './dep'; export { all, d }; export default all.a`,
  `import { a } from './dep'; export = { a }`,
  `#!/usr/bin/env node\r\n'use strict'\r\nimport { a } from './dep'\r\nexport const é = '😀' + a, b = é\r\n`,
  'export const a = 1; exports.b = 2; module.exports.c = exports.a; export enum E { A = a }',
  'export const d: any = () => {}, e: any = () => d; @d @e() export default class { @d @e() m() {} static a = 1 }',
  'const d: any = (C: any) => class extends C { static a = 1 }; export @d class A {} @d class B {} export { B }; @d export default class C {}',
  'export const log: string[] = []; using a = { [Symbol.dispose]() { log.push("gone") } }; export class C {} export const b = 1; export function f() {}',
];
const oddCasesOf = (texts, load) =>
  Object.fromEntries(
    texts.map((text, index) => [
      `odd ${index}`,
      {
        'dep.ts': 'export const a = 1; export default 2; export interface T {}',
        'odd.ts': text.replaceAll('./dep', './dep.js'),
        'main.ts': `${load} export const result = JSON.stringify(odd, (_, value) =>
          typeof value === 'function' ? { ...value, a: value.a } : (value ?? String(value)));`,
      },
    ]),
  );
const oddCases = oddCasesOf(ODD_FILES, `const odd = require('./odd');`);
const oddModules = oddCasesOf(
  ODD_FILES.filter((text) => !/export =|exports/.test(text)),
  `import * as odd from './odd.js';`,
);

const INTEROP = {
  'plain.js': 'module.exports = Object.assign(() => 1, { a: 1 });',
  'plain.d.ts': 'declare const f: any; export = f;',
  'own.ts': 'export default 1; export const a = 2;',
  'main.ts': `import plain, { a } from './plain'; import * as all from './plain'; import own, * as whole from './own';
    export { default as passed } from './plain';
    export const result = [plain(), a, all.a, all.default === plain, own, whole === require('./own'), exports.passed === plain];`,
};

/** Groups of cases, with the compiler options of each group. */
export const TSC_CASES = {
  metadata: [
    { ...METADATA, target: 'es2022' },
    { ...metadataCases, ...languageCases, replaced: { 'main.ts': REPLACED }, interop: INTEROP, ...oddCases },
  ],
  'loose-nulls': [
    { ...METADATA, strict: false, target: 'es2020' },
    { ...metadataCases, ...languageCases, replaced: { 'main.ts': REPLACED } },
  ],
  'standard-decorators': [{ target: 'es2022' }, { ...languageCases, ...oddCases }],
  'es-modules': [
    { target: 'es2022', module: 'nodenext' },
    { ...oddModules, ...enumCycles },
  ],
  'lowered-fields': [
    { target: 'es2021', useDefineForClassFields: true },
    {
      fields: {
        'main.ts':
          'class Box { double = this.size * 2; #own = 1; bare?: 1; constructor(public size: number) {} } export const result = Object.entries(new Box(2));',
      },
    },
  ],
};
