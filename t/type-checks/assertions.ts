import { cmpOk, defineAssertion, defineConfig, diesOk, exception, is, isDeeply, like, livesOk, ok } from 'testsfor';
import { runCli, runTests, subtest, throwsOk, todo, warningsLike } from 'testsfor';
import { bag, cmpDeeply, eqDeeply, ignore, re, superhashof } from 'testsfor/deep';
import { Int } from 'testsfor/types';
import { z } from 'zod';
import { typeOf } from './exact.js';

declare const user: { id: number; name: string; roles: string[] };
const sync = () => 1;
const later = async () => 1;

typeOf(ok(user)).is<boolean>();
typeOf(is(user.id, 1, 'described')).is<boolean>();
typeOf(isDeeply(user.roles, [])).is<boolean>();
typeOf(like(user.name, /a/)).is<boolean>();
typeOf(cmpOk(user.id, '<', 2)).is<boolean>();
typeOf(cmpDeeply(user, { id: Int, name: z.string(), roles: bag(re(/a/), ignore()) })).is<boolean>();
typeOf(eqDeeply(user, superhashof({ id: 1 }))).is<boolean>();

typeOf(throwsOk(sync, /a/)).is<boolean>();
typeOf(throwsOk(later, TypeError)).is<Promise<boolean>>();
typeOf(throwsOk(later(), superhashof({ code: 'ENOENT' }))).is<Promise<boolean>>();
typeOf(diesOk(later)).is<Promise<boolean>>();
typeOf(livesOk(sync)).is<boolean>();
typeOf(exception(sync)).is<unknown>();
typeOf(exception(later)).is<Promise<unknown>>();
typeOf(warningsLike(later, [/a/])).is<Promise<boolean>>();
typeOf(subtest('sync', sync)).is<boolean>();
typeOf(subtest('async', later)).is<Promise<boolean>>();
await todo('why', later);

const isEven = defineAssertion((n: number) => n % 2 === 0);
typeOf(isEven(2)).is<boolean>();

const report = await runTests(defineConfig({ classes: ['Person'], excludeTags: ['database'], jobs: 'auto' }));
typeOf(report.passed).is<boolean>();
typeOf(report.counts.assertions).is<number>();
typeOf(report.classes[0].methods[0].duration).is<number>();
typeOf(await runCli(['--bail'], { timeout: 1 })).is<typeof report>();

// @ts-expect-error a pattern is missing
like(user.name);
// @ts-expect-error there is no such operator
cmpOk(1, '=>', 2);
// @ts-expect-error it needs the function, not its result
throwsOk(sync(), /a/);
// @ts-expect-error the check takes a number
isEven('2');
// @ts-expect-error there is no such key
defineConfig({ timeOut: 1 });
// @ts-expect-error nor such an order
defineConfig({ order: 'shuffled' });
