import { control, mockClass, mockObject, spy, strictObject, takeover } from 'testsfor/mock';
import { afterAll, aroundEach, beforeEach, describe, it, testCase } from 'testsfor/spec';
import { typeOf } from './exact.js';

describe('a block', { concurrency: 2, tags: ['a'] }, () => {
  testCase('a case', () => {});
  beforeEach(async () => {});
  aroundEach(async (next) => typeOf(next()).is<Promise<void>>());
  afterAll(() => {});
  it('a test', () => {});
  it('with options', { plan: 1, timeout: 1, skip: 'why', requires: { node: '>=20' } }, async () => {});
  // @ts-expect-error only a block has concurrency
  it('overlaps', { concurrency: 2 }, () => {});
});

declare class Mailer {
  constructor(host: string);
  send(to: string): Promise<boolean>;
  close(): void;
}

const mailer = mockObject<Mailer>({ send: async (to) => (typeOf(to).is<string>(), true) });
typeOf(mailer).is<Mailer>();
typeOf(strictObject({ size: 1 }).size).is<number>();
typeOf(new (mockClass(Mailer, { close() {} }))('host').send('a')).is<Promise<boolean>>();
typeOf(spy((n: number) => n).calls[0][0]).is<number>();
takeover(Math, { random: () => 0.5 }).restore('random');

// @ts-expect-error the result has the wrong type
mockObject<Mailer>({ send: () => 'sent' });
// @ts-expect-error a Mailer has no such method
control(mailer).override({ post() {} });
// @ts-expect-error the result has the wrong type
takeover(Math, { random: () => 'half' });
// @ts-expect-error a strict object has only its members
void strictObject({ size: 1 }).length;
