import fs from 'node:fs';
import { PassThrough } from 'node:stream';
import vm from 'node:vm';
import { exception, intercept, is, isaOk, isDeeply, ok, TestClass, TestRole, throwsOk } from 'testsfor';
import { cmpDeeply } from 'testsfor/deep';
import * as types from 'testsfor/types';
import * as v from 'valibot';
import { z } from 'zod';

const { AllOf, AnyOf, ArrayRef, ConsumerOf, Enum, FileHandle, HashRef, HasMethods, InstanceOf, Int, Maybe, Str } =
  types;
const { defineParameterizedType, defineType } = types;

const SAMPLES = {
  undefined: undefined,
  null: null,
  false: false,
  text: '1',
  int: -3,
  fraction: 1.5,
  infinity: Infinity,
  nan: NaN,
  bigint: 1n,
  symbol: Symbol('s'),
  array: [],
  plain: {},
  bare: Object.create(null),
  function: () => {},
  regexp: /a/,
  map: new Map(),
  stream: new PassThrough(),
};
const VALUES = 'false text int fraction infinity nan bigint symbol';
const REFS = 'array plain bare function regexp map stream';
const ACCEPTED = {
  Any: `undefined null ${VALUES} ${REFS}`,
  Item: `undefined null ${VALUES} ${REFS}`,
  Undef: 'undefined null',
  Defined: `${VALUES} ${REFS}`,
  Value: VALUES,
  Ref: REFS,
  Bool: 'false',
  Str: 'text',
  Num: 'int fraction infinity',
  Int: 'int',
  ArrayRef: 'array',
  HashRef: 'plain bare',
  CodeRef: 'function',
  RegexpRef: 'regexp',
  FileHandle: 'stream',
  Obj: 'regexp map stream',
};

const Even = defineType({ name: 'Even', subtypeOf: Int, test: (n) => n % 2 === 0 });
const accepted = (type) =>
  Object.keys(SAMPLES)
    .filter((name) => type.is(SAMPLES[name]))
    .join(' ');
const complaint = (type, value, name) => exception(() => type.assert(value, name))?.message;

export class TestsForTypes extends TestClass {
  test_simple_types() {
    for (const [name, samples] of Object.entries(ACCEPTED)) is(accepted(types[name]), samples, name);
  }

  test_combinations() {
    is(accepted(Maybe(Int)), 'undefined null int');
    is(accepted(AnyOf(Str, ArrayRef)), 'text array');
    is(accepted(AllOf(types.Obj, HasMethods('get'))), 'map');
    is(accepted(Enum('1', null, NaN)), 'null text nan');
    is(accepted(InstanceOf(Map)), 'map');
  }

  test_values_from_another_realm() {
    ok(HashRef(ArrayRef(types.RegexpRef)).is(vm.runInNewContext('({ a: [/a/] })')));
  }

  async test_a_file_handle_until_it_is_closed() {
    const handle = await fs.promises.open(import.meta.filename);
    ok(FileHandle.is(handle));
    await handle.close();
    ok(!FileHandle.is(handle));
  }

  test_consumer_of() {
    class Inner extends TestRole {}
    class Outer extends TestRole.with(Inner) {}
    class Other extends TestRole {}
    class User extends TestClass.with(Outer) {}
    ok(ConsumerOf(Inner, Outer).is(new User()));
    ok(!ConsumerOf(Inner, Other).is(new User()));
    is(accepted(ConsumerOf(Inner)), '');
  }

  test_assert_returns_the_value_or_throws() {
    const sizes = [1, 2];
    is(ArrayRef(Int).assert(sizes), sizes);
    isaOk(
      exception(() => Int.assert('1')),
      TypeError,
    );
  }

  test_messages_name_path_value_and_type() {
    is(complaint(ArrayRef(Int), [1, 'two'], 'sizes'), `sizes[1]: 'two' is not an Int`);
    is(complaint(HashRef(ArrayRef(Str)), { a: [], 'b c': [1] }, 'x'), `x['b c'][0]: 1 is not a Str`);
    is(complaint(HashRef(Maybe(Int)), { age: 'old' }), `age: 'old' is not an Int`);
    is(complaint(ArrayRef(Int), 3), '3 is not an ArrayRef(Int)');
    is(complaint(Enum('a', 'b'), 'c'), `'c' is not an Enum('a', 'b')`);
    is(
      complaint(HasMethods('get', 'put'), { get: 1 }),
      `{ get: 1 } is not a HasMethods('get', 'put'): it lacks get, put`,
    );
  }

  test_a_hole_is_an_item() {
    is(complaint(ArrayRef(Int), Array(1)), '[0]: undefined is not an Int');
  }

  test_a_subtype_checks_its_parent_first() {
    is(accepted(defineType({ name: 'Short', subtypeOf: Str, test: (text) => text.length < 2 })), 'text');
    is(complaint(Even, 3), '3 is not an Even');
    is(complaint(Even, 'x'), `'x' is not an Even, as 'x' is not an Int`);
  }

  test_parameters_reach_test_and_message() {
    const VarChar = defineParameterizedType({
      name: 'VarChar',
      subtypeOf: Str,
      test: (text, limit) => text.length <= limit,
      message: (text, limit) => `${text.length - limit} too many`,
    });
    is(VarChar(3).name, 'VarChar(3)');
    ok(VarChar(3).is('abc'));
    is(complaint(ArrayRef(VarChar(3)), ['abcde'], 'codes'), 'codes[0]: 2 too many');
  }

  test_standard_schemas() {
    for (const schema of [z.object({ id: z.number() }), v.object({ id: v.number() })]) {
      ok(ArrayRef(Maybe(schema)).is([{ id: 1 }, null]));
      throwsOk(
        () => ArrayRef(schema).assert([{ id: 'x' }], 'users'),
        /users\[0\]\.id: 'x' does not fit the \w+ schema/,
      );
    }
  }

  async test_types_and_schemas_are_matchers() {
    const verdicts = [];
    await intercept(() => {
      for (const id of [2, 3]) {
        verdicts.push(cmpDeeply({ id }, { id: Even }), cmpDeeply({ id }, { id: z.literal(2) }));
      }
    });
    isDeeply(verdicts, [true, true, false, false]);
  }

  test_a_promise_is_never_taken_for_a_yes() {
    throwsOk(() => defineType({ name: 'Slow', test: async () => false }).is(1), /Slow returned a promise/);
    throwsOk(() => Maybe(z.string().refine(async () => false)).is('a'), /asynchronous schema/);
  }

  test_misuse_says_what_to_write() {
    throwsOk(() => ArrayRef('Int'), /needs a type/);
    throwsOk(() => Enum('a', ['b']), /other primitives/);
    throwsOk(() => AnyOf(), /at least one argument/);
    throwsOk(() => InstanceOf(new Date()), /needs a class/);
    throwsOk(() => defineType({ name: 'A' }), /needs a name and a test/);
    throwsOk(() => defineType({ name: 'A', test: () => true, subTypeOf: Int }), /subtypeOf/);
  }

  test_parameters_as_one_list_and_classes_by_name() {
    enum Sign {
      Minus = -3,
      Text = '1',
    }
    class Swims extends TestRole {}
    is(accepted(AnyOf([Str, ArrayRef])), 'text array');
    is(accepted(AllOf([InstanceOf(['Map']), HasMethods(['get', 'set'])])), 'map');
    is(accepted(Enum(['1', null])), 'null text');
    isDeeply([-3, '1', 'Minus', 'Text'].filter(Enum(Sign).is), [-3, '1']);
    isDeeply(
      [ConsumerOf([Swims]), ConsumerOf('Swims'), ConsumerOf('Flies')].map((type) =>
        type.is(new (TestClass.with(Swims))()),
      ),
      [true, true, false],
    );
  }

  test_a_class_stands_for_its_instances() {
    is(accepted(AnyOf(String, Map)), 'text map');
    is(complaint(ArrayRef(Date), [1]), complaint(ArrayRef(InstanceOf(Date)), [1]));
    throwsOk(() => ArrayRef(function isEven() {}), /For a predicate, use defineType/);
  }

  test_a_curried_test_does_not_accept_everything() {
    const Short = defineParameterizedType({ name: 'Short', test: (limit) => (text) => text.length < limit });
    throwsOk(() => Short(1).is('long'), /returned a function/);
  }
}
