import { is, isDeeply, like, TestClass, TestRole } from 'testsfor';
import * as meta from 'testsfor/meta';
import { spy, takeover } from 'testsfor/mock';
import { ArrayRef, Int, Str } from 'testsfor/types';
import { Animal, Barks, Dog, Flies, Guards, Watchdog } from '../../support/animals.js';
import { outcome } from '../../support/outcome.js';

const { not } = meta;

abstract class Stores extends TestRole {
  abstract store: unknown;
}

// For each check: arguments for which it holds, then arguments for which it does not.
const CASES = {
  isClassOk: [
    [[Dog], [Map], [Watchdog]],
    [[Barks], [new Dog()], [() => {}], [undefined]],
  ],
  isRoleOk: [
    [[Barks], [Guards]],
    [[Dog], [Watchdog], [null]],
  ],
  isAnonOk: [
    [[(() => class {})()], [TestClass.with(Barks)]],
    [[Dog], [new Dog()]],
  ],
  doesOk: [
    [
      [Watchdog, [Barks, Guards]],
      [Guards, Barks],
      [Watchdog, Barks, Guards],
      [Watchdog, 'Barks'],
      [new Watchdog(), Barks],
    ],
    [
      [Watchdog, Flies],
      [Watchdog, 'Flies'],
      [Dog, Barks],
    ],
  ],
  hasMethodOk: [
    [
      [Dog, ['bark', 'sleep']],
      [Dog, 'eat', { inherited: true }],
      [Dog, 'breed', { static: true }],
      [new Dog(), 'bark'],
      [TestClass.with(Barks), 'wake'],
    ],
    [
      [Dog, 'eat'],
      [Dog, 'age'],
      [Dog, 'breed'],
      [Dog, 'constructor'],
      [Dog, 'fly', { inherited: true }],
    ],
  ],
  methodFromOk: [
    [
      [Dog, 'eat', Animal],
      [Dog, 'sleep', 'Dog'],
      [Watchdog, 'wake', Barks],
    ],
    [
      [Dog, 'sleep', Animal],
      [Dog, 'fly', Dog],
    ],
  ],
  methodIsAccessorOk: [
    [
      [Dog, 'age'],
      [new Dog(), 'age'],
      [Watchdog, 'kennel'],
    ],
    [
      [Dog, 'bark'],
      [new Dog(), 'name'],
    ],
  ],
  hasAttributeOk: [
    [
      [Dog, ['name', 'legs', 'age']],
      [Watchdog, ['volume', 'kennel']],
      [{ a: 1 }, 'a'],
    ],
    [[Dog, ['bark', '#secret']]],
  ],
  attributeOptionsOk: [
    [
      [Watchdog, 'name', { isa: Str, required: true }],
      [Watchdog, 'rounds', { isa: ArrayRef(Int) }],
      [Watchdog, 'kennel', { scope: 'test', lazy: true }],
    ],
    [
      [Watchdog, 'name', { isa: Str, required: false }],
      [Watchdog, 'rounds', { isa: ArrayRef(Str) }],
      [Dog, 'age', { readonly: false }],
    ],
  ],
  requiresMethodOk: [
    [
      [Barks, 'bark'],
      [Guards, 'bark'],
      [Stores, 'store'],
    ],
    [
      [Barks, 'fly'],
      [Dog, 'bark'],
    ],
  ],
  roleWrapsOk: [
    [
      [Barks, 'test_setup'],
      [Guards, 'bark', { kind: 'after' }],
      [Guards, 'bark', 'after'],
      [Guards, 'after', ['bark']],
    ],
    [
      [Barks, 'bark'],
      [Guards, 'bark', { kind: 'around' }],
      [Guards, 'bark', 'around'],
      [Guards, 'before', 'bark'],
    ],
  ],
  isImmutableOk: [
    [[Object.freeze(class {})], [Object.freeze({ a: 1 })]],
    [[Dog], [Object.seal({ a: 1 })]],
  ],
  isPristineOk: [
    [[Dog], [new Dog()], [Flies], [Watchdog, 'wake']],
    [[Watchdog], [Watchdog, 'bark'], [spy()], [{ send: spy() }]],
  ],
  definedAtOk: [
    [
      [Dog, 't/lib/support/animals.ts'],
      [new Dog(), 'animals.ts'],
      [Watchdog, /support/],
      [Dog, '../../support/animals.js'],
      [Animal, 'animals.ts:4'],
      [Barks, new URL('../../support/animals.ts', import.meta.url)],
    ],
    [
      [Dog, 'mals.ts'],
      [Animal, 'animals.ts:5'],
      [Dog, import.meta.url],
    ],
  ],
};

const verdictOf = (check, args) => outcome(() => check(...args, 'is named')).split('\n')[0];

export class TestsForClassChecks extends TestClass {
  test_each_check_and_its_opposite_both_ways() {
    isDeeply(Object.keys(not).sort(), Object.keys(CASES).sort());
    for (const [name, [holding, failing]] of Object.entries(CASES)) {
      const verdicts = (args) => [verdictOf(meta[name], args), verdictOf(not[name], args)];
      holding.forEach((args, index) =>
        isDeeply(verdicts(args), ['ok is named', 'not ok is named'], `${name} holds, ${index}`),
      );
      failing.forEach((args, index) =>
        isDeeply(verdicts(args), ['not ok is named', 'ok is named'], `${name} fails, ${index}`),
      );
    }
  }

  test_a_list_holds_only_as_a_whole() {
    is(verdictOf(meta.hasMethodOk, [Dog, ['bark', 'fly']]), 'not ok is named');
    is(verdictOf(not.hasMethodOk, [Dog, ['bark', 'fly']]), 'not ok is named');
  }

  test_a_failure_gives_the_fix() {
    like(
      outcome(() => meta.hasMethodOk(Dog, 'eat')),
      /Dog has no own method eat\n.*from Animal, so it counts only with \{ inherited: true \}/,
    );
    like(
      outcome(() => meta.hasMethodOk(Dog, 'brak')),
      /Did you mean bark/,
    );
    like(
      outcome(() => meta.definedAtOk(Dog, 'dog.ts')),
      /defined at t\/lib\/support\/animals\.ts:10/,
    );
  }

  test_misuse_fails_even_when_negated() {
    like(
      outcome(() => not.hasMethodOk(undefined, 'a')),
      /^not ok[^]*needs a class, a role, an object or a module/,
    );
    like(
      outcome(() => not.hasMethodOk(Dog, [])),
      /^not ok[^]*needs a name/,
    );
    like(
      outcome(() => not.doesOk(Watchdog, Dog)),
      /^not ok[^]*needs a role/,
    );
    like(
      outcome(() => not.hasMethodOk(Dog, 'eat', { inherit: true })),
      /^not ok[^]*Did you mean inherited/,
    );
    like(
      outcome(() => not.attributeOptionsOk(Dog, 'nmae', { required: true })),
      /^not ok[^]*Did you mean name/,
    );
  }

  test_a_takeover_spoils_a_class_until_it_is_restored() {
    const control = takeover(Animal.prototype, { eat() {} });
    like(
      outcome(() => meta.isPristineOk(Dog)),
      /^not ok[^]*eat is mocked/,
    );
    control.restore();
    meta.isPristineOk(Dog);
  }

  test_each_spread_name_is_checked() {
    const firstLine = (body) => outcome(body).split('\n')[1];
    is(
      firstLine(() => meta.hasMethodOk(Dog, 'bark', 'fly')),
      '  Dog has no own method fly',
    );
    is(
      firstLine(() => meta.hasAttributeOk(Dog, 'legs', 'wings')),
      '  Dog has no attribute wings',
    );
    is(
      firstLine(() => meta.doesOk(Watchdog, Barks, Flies)),
      '  Watchdog does not do Flies',
    );
    is(
      outcome(() => meta.hasMethodOk(Dog, ['bark'], 'barks')),
      'ok barks',
    );
  }
}
