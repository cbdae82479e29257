import { control, mockClass, mockObject, spy, type Spy, strictObject, takeover } from 'testsfor/mock';
import { typeOf } from './exact.js';

class Mailer {
  constructor(readonly host: string) {}
  send(to: string): boolean {
    return to !== this.host;
  }
}

typeOf(mockObject<Mailer>({ send: (to) => to.length > 0 })).is<Mailer>();
typeOf(strictObject({ size: 1 })).is<{ size: number }>();
typeOf(mockObject({ size: 1 }).size).is<number>();
typeOf(new (mockClass(Mailer, { send: () => true }))('host')).is<Mailer>();
typeOf(spy((to: string) => to.length).calls).is<[to: string][]>();

takeover(Mailer.prototype, { send: spy<Mailer['send']>() }).override('send', (to) => to === '');
control(mockObject<Mailer>({})).override({ host: 'other' });
control(mockObject({ size: () => 1 })).override({ size: () => 2 });
takeover(Date, { now: () => 0 });
takeover(Date.prototype, { getTime: () => 0 });
takeover(Mailer, { send: (to) => to === '' }).restore('send');

// @ts-expect-error the result must be a boolean
mockObject<Mailer>({ send: () => 'yes' });
// @ts-expect-error a Mailer has no such member
strictObject<Mailer>({ sned: () => true });
// @ts-expect-error the result must be a number
takeover(Math, { random: () => 'four' });
// @ts-expect-error Math has no such member
takeover(Math, {}).restore('randon');
// @ts-expect-error the argument is a string
mockClass(Mailer, { send: (to: number) => to > 0 });

typeOf(spy().returns(7)(1)).is<number>();
typeOf(spy().resolves('sent').rejectsOnce(new Error())()).is<Promise<string>>();
typeOf(spy<Mailer['send']>().returnsOnce(true).returns(false).clear()('to')).is<boolean>();
// @ts-expect-error send returns a boolean
spy<Mailer['send']>().returns('yes');
strictObject<Mailer>({}, { allow: ['onModuleInit', /^before/] });

// A spy stands in for another wherever its function would.
const counting = spy((to: string) => to.length);
const throwing = spy((): never => {
  throw new Error();
});
const silent = spy(() => undefined);
counting satisfies Spy<(to: string) => void>;
counting satisfies Spy<(...args: any[]) => any>;
throwing satisfies Spy<() => number>;
silent satisfies Spy<() => unknown>;
silent satisfies Spy;
spy() satisfies Spy<(...args: unknown[]) => void>;
