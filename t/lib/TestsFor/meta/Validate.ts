import { is, isaOk, like, ok, TestClass, TestRole } from 'testsfor';
import { objectOk, validateAttribute, validateClass, validateRole } from 'testsfor/meta';
import { spy } from 'testsfor/mock';
import { Int, Str } from 'testsfor/types';
import { Animal, Barks, Dog, Flies, Guards, Watchdog } from '../../support/animals.js';
import { outcome } from '../../support/outcome.js';

const failures = (body) =>
  outcome(body)
    .match(/(?<=not ok ).*/g)
    ?.join(' | ');

export class TestsForValidate extends TestClass {
  test_a_class_is_one_subtest() {
    const shape = {
      isa: Animal,
      methods: ['bark'],
      noMethods: 'eat',
      attributes: { age: { readonly: true } },
      immutable: false,
    };
    is(
      outcome(() => validateClass(Dog, shape)),
      [
        'ok Dog is a valid class',
        '  ok Dog is a class',
        '  ok Dog is or extends Animal',
        '  ok Dog has the own method bark',
        '  ok Dog has no own method eat',
        '  ok Dog has the attribute age',
        '  ok age of Dog has readonly: true',
        '  ok Dog is not frozen',
      ].join('\n'),
    );
  }

  test_every_key_can_fail() {
    const wrong = {
      isa: Dog,
      does: Flies,
      doesNot: Barks,
      methods: 'wake',
      can: 'fly',
      noMethods: 'bark',
      api: [],
      attributes: 'age',
      anonymous: true,
      immutable: true,
      pristine: true,
      definedAt: 'dog.ts',
    };
    for (const [key, value] of Object.entries(wrong))
      like(
        outcome(() => validateClass(Watchdog, { [key]: value })),
        /^not ok/,
        key,
      );
    for (const key of ['requires', 'before', 'after', 'around'])
      like(
        outcome(() => validateRole(Guards, { [key]: 'fly' })),
        /^not ok/,
        key,
      );
    is(
      failures(() => validateClass(Barks, {}, 'mine')),
      'mine | Barks is a class',
    );
  }

  test_an_unknown_key_fails() {
    like(
      outcome(() => validateClass(Dog, { method: ['fly'] })),
      /^not ok[^]*no option method \(Did you mean methods/,
    );
    like(
      outcome(() => objectOk(new Dog(), { cna: ['fly'] })),
      /^not ok[^]*no option cna/,
    );
  }

  test_a_role_composes_with_its_requirements_stubbed() {
    validateRole(Guards, {
      does: Barks,
      requires: 'bark',
      before: 'test_setup',
      after: 'bark',
      methods: 'growl',
      attributes: 'volume',
      compose: true,
    });
  }

  test_a_role_that_cannot_be_composed_fails() {
    class Broken extends TestRole {
      size = JSON.parse('{');
    }
    class Loud extends TestRole {
      wake() {}
    }
    class Torn extends TestRole.with(Barks, Loud) {}
    validateRole(Broken);
    like(
      outcome(() => validateRole(Broken, { compose: true })),
      /^not ok[^]*SyntaxError/,
    );
    like(
      outcome(() => validateRole(Torn, { compose: true })),
      /^not ok[^]*wake/,
    );
  }

  test_an_attribute() {
    validateAttribute(Watchdog, 'name', { isa: Str, required: true, kind: 'has' });
    like(
      outcome(() => validateAttribute(Watchdog, 'name', { isa: Int })),
      /^not ok[^]*It has isa: Str/,
    );
    like(
      outcome(() => validateAttribute(Watchdog, 'colour')),
      /^not ok[^]*has no attribute colour/,
    );
  }

  async test_an_object_is_returned() {
    const dog = new Dog();
    is(objectOk(dog, { isa: [Dog, Animal], can: 'eat', api: ['bark', 'sleep'], clean: true }), dog);
    isaOk(
      objectOk(() => new Watchdog(), { does: Barks }),
      Watchdog,
    );
    is(await objectOk(async () => dog, { more: async (made) => is(await made.name, 'Rex') }), dog);
  }

  async test_an_object_can_fail() {
    is(
      failures(() => objectOk(new Dog(), { isa: Map, can: 'fly', more: () => ok(false, 'more') }, 'dog')),
      'dog | the Dog object is or extends Map | the Dog object has the method fly | more',
    );
    like(
      outcome(() => objectOk(() => null)),
      /^not ok[^]*null is not an object/,
    );
    like(await outcome(() => objectOk(() => Promise.reject(new Error('boom')))), /^not ok[^]*boom/);
    like(
      outcome(() => objectOk({ send: spy() }, { clean: true })),
      /^not ok[^]*send is mocked/,
    );
    this.test_defer(() => delete globalThis.leaked);
    like(
      outcome(() => objectOk(() => (globalThis.leaked = {}), { clean: true })),
      /^not ok[^]*globalThis\.leaked was added/,
    );
  }

  test_names_for_classes_and_mixed_attributes() {
    is(
      failures(() => objectOk(new Dog(), 'a dog', { isa: ['Animal', 'Cat'] })),
      'a dog | the Dog object is or extends Cat',
    );
    is(
      failures(() => validateClass(Dog, { attributes: ['legs', { age: { readonly: false } }] })),
      'Dog is a valid class | age of Dog has readonly: false',
    );
  }
}
