import { isDeeply, like, TestClass } from 'testsfor';
import { AnyOf, ArrayRef, Bool, defineType, Enum, InstanceOf, Int, Maybe, Num, Str } from 'testsfor/types';
import { z } from 'zod';
import { casesOf } from '../../support/data.js';

async function read(type, cell) {
  const [found] = await casesOf('a.csv', `id;value\n1;${cell}\n`, { fields: { id: Int, value: type } });
  return found;
}

export class TestsForDataCells extends TestClass {
  async test_text_becomes_the_fields_type() {
    const Even = defineType({ name: 'Even', subtypeOf: Int, test: (n) => n % 2 === 0 });
    for (const [type, cell, value] of [
      [Str, '007', '007'],
      [Str, '" a;""b""\nc"', ' a;"b"\nc'],
      [Str, '5" disk', '5" disk'],
      [undefined, '12', '12'],
      [Int, '007', 7],
      [Num, '-1,5', -1.5],
      [Bool, '0', false],
      [Maybe(Int), '3', 3],
      [AnyOf(Int, Str), '3', 3],
      [AnyOf(Str, Int), '3', '3'],
      [Enum(1, 2), '2', 2],
      [Even, '3', 3],
      [ArrayRef(Int), '[1, 2]', [1, 2]],
      [InstanceOf(Date), '2024-02-29', new Date('2024-02-29T00:00Z')],
      [InstanceOf(Date), '2024/02/29 13:30', new Date('2024-02-29T13:30Z')],
      [InstanceOf(Date), '2023-02-29', '2023-02-29'],
      [z.number(), '1,5', 1.5],
      [z.coerce.boolean(), 'false', false],
      [z.bigint(), '9007199254740993', 9007199254740993n],
    ]) {
      isDeeply(await read(type, cell), { id: 1, value }, cell);
    }
  }

  async test_an_empty_cell() {
    isDeeply(await read(Str, ''), { id: 1, value: '' });
    isDeeply(await read(Maybe(Int), ''), { id: 1, value: undefined });
    isDeeply(await read(Int, ''), { id: 1 }, 'is not 0');
  }

  async test_ambiguity_is_named() {
    like(await read(Num, '1,234'), /^a\.csv:2: value: '1,234' is ambiguous.*decimal mark/);
    like(await read(InstanceOf(Date), '01/02/2024'), /is ambiguous.*YYYY-MM-DD/);
    like(await read(Int, '9007199254740993'), /more digits than a number can hold/);
  }

  async test_other_rows_settle_the_decimal_mark() {
    isDeeply(await casesOf('a.csv', 'age;price\n1;1,234\n2;0,5\n'), [
      { age: 1, price: 1.234 },
      { age: 2, price: 0.5 },
    ]);
  }
}
