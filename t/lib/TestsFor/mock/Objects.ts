import { is, isaOk, isDeeply, ok, TestClass, throwsOk } from 'testsfor';
import { control, mockClass, mockObject, spy, strictObject } from 'testsfor/mock';

class Mailer {
  static port = 25;
  retry = () => 'real';
  constructor(public host: string) {}
  send() {
    return 'sent';
  }
  close() {
    return 'closed';
  }
}

export class TestsForMockObjects extends TestClass {
  test_an_unknown_method_is_an_accessor() {
    const mock = mockObject({
      size: 2,
      twice() {
        return this.size * 2;
      },
    });
    is(mock.twice(), 4);
    is(mock.colour(), undefined);
    mock.colour('red');
    isDeeply([mock.colour(), mock.shape(), mockObject().colour()], ['red', undefined, undefined]);
    isDeeply(Object.keys(mock), ['size', 'twice']);
  }

  test_an_unknown_member_of_a_strict_object_throws() {
    const mock = strictObject({ send: 1, absent: undefined });
    isDeeply([mock.send, mock.absent, 'other' in mock], [1, undefined, false]);
    throwsOk(() => mock.sned, /no member 'sned'\. It has send, absent\. Did you mean send/);
  }

  async test_mocks_can_be_awaited_printed_and_compared() {
    for (const mock of [mockObject({ a: 1 }), strictObject({ a: 1 })]) {
      is(await Promise.resolve(mock), mock);
      is(JSON.stringify(mock), '{"a":1}');
      isDeeply(mock, { a: 1 });
    }
  }

  test_a_control_changes_a_mock() {
    const mock = strictObject(Object.freeze({ a: 1, b: 2 }));
    control(mock).override({ a: 3, c: 4 }).undefine('b');
    isDeeply({ ...mock }, { a: 3, c: 4 });
    throwsOk(() => mock.b, /no member 'b'/);
    control(mock).restore();
    isDeeply({ ...mock }, { a: 1, b: 2 });
    throwsOk(() => control({}), /For a real object, use takeover/);
  }

  test_a_mock_class_takes_fields() {
    const Box = mockClass({
      size: 1,
      isBig() {
        return this.size > 1;
      },
    });
    const small = new Box();
    isDeeply([small.isBig(), new Box({ size: 2 }).isBig()], [false, true]);
    control(Box).override({ isBig: () => true });
    ok(small.isBig(), 'the control reaches instances that exist');
  }

  test_a_mock_class_may_extend_a_real_one() {
    const Quiet = mockClass(Mailer, { send: () => 'kept', retry: () => 'fake' });
    const mailer = new Quiet('host');
    isaOk(mailer, Mailer);
    isDeeply([mailer.host, mailer.send(), mailer.retry(), mailer.close()], ['host', 'kept', 'fake', 'closed']);
    isDeeply([Quiet.port, new Mailer('').send()], [25, 'sent']);
  }

  test_a_spy_keeps_its_calls() {
    const counter = {
      base: 10,
      add: spy(function (amount) {
        if (amount < 0) throw new Error('negative');
        return this.base + amount;
      }),
    };
    is(counter.add(1), 11);
    throwsOk(() => counter.add(-1), /negative/);
    isDeeply([counter.add.calls, counter.add.length], [[[1], [-1]], 1]);
    is(spy()('anything'), undefined);
    throwsOk(() => spy(counter), /spy needs a function/);
  }

  test_a_spy_on_a_class_sees_construction() {
    const Watched = spy(Mailer);
    isaOk(new Watched('a'), Mailer);
    isDeeply(Watched.calls, [['a']]);
  }

  test_a_strict_object_refuses_to_set_an_unknown_member() {
    const strict = strictObject({ size: 1 });
    strict.size = 2;
    is(strict.size, 2);
    throwsOk(() => (strict.sise = 3), /no member 'sise'/);
    is(Object.assign(mockObject(), { size: 3 }).size, 3);
  }
}
