import { dataFiles, Each, TestClass, TestRole } from 'testsfor';

class Money {
  #cents = 0;
  get cents(): number {
    return this.#cents;
  }
}

export class TestsForCases extends TestClass {
  @Each({ small: [1, 2, 3], negative: [-1, -1, -2] })
  test_named(_a: number, _b: number, _sum: number): void {}

  @Each([
    ['asc', [1, 2], { deep: [new Money()] }],
    ['desc', [], { deep: [] }],
  ])
  test_literals_and_lists(_order: 'asc' | 'desc', _items: number[], _more: { deep: Money[] }): void {}

  @Each(['a', 'b'])
  test_one_argument(_word: string): void {}

  @Each(new Map([['zero', new Money()]]))
  test_map(_money: Money): void {}

  @Each(async () => [{ size: 1 }])
  test_function(_case: { size: number }): void {}

  @Each(dataFiles('words.csv'))
  test_file(_row: { word: string }): void {}

  // @ts-expect-error the last value of a case is not a number
  @Each({ small: [1, 2, 3], wrong: [1, 2, '3'] })
  test_wrong_type(_a: number, _b: number, _sum: number): void {}

  // @ts-expect-error a case is too short
  @Each([[1, 2]])
  test_too_few(_a: number, _b: number, _sum: number): void {}

  // @ts-expect-error a case is not one of the two words
  @Each(['asc', 'up'])
  test_wrong_literal(_order: 'asc' | 'desc'): void {}

  // @ts-expect-error the function gives text
  @Each(() => ['1'])
  test_wrong_result(_size: number): void {}
}

export class Sized extends TestRole {
  @Each([1, 2])
  test_size(_size: number): void {}
}
