import { After, Around, Before, clearFixture, dataFiles, Fixture, Has, hasFixture, runClass } from 'testsfor';
import { Requires, Retry, Skip, Tags, Test, TestClass, TestRole, Tests, Timeout, Todo, TopTest } from 'testsfor';
import { Int, makeOptional } from 'testsfor/types';
import { z } from 'zod';
import { typeOf } from './exact.js';

export abstract class Contract extends TestRole {
  static requires = ['store'];
  abstract store: Map<string, number>;
  #calls = 0;
  protected count() {
    return ++this.#calls;
  }
  test_put() {}
  @Before('test_setup') empty() {}
  @After('test_put') async check() {}
  @Around('test_each') async each(next: () => Promise<void>) {
    await next();
  }
}

export class Clock extends TestRole {
  @Fixture({ scope: 'test' }) get started() {
    return new Date();
  }
  override async test_setup() {}
}

export abstract class Both extends TestRole.with(Contract, Clock) {}

@Tags('a')
@Skip('why')
@Todo('why')
@Timeout(1)
@Retry(1)
@Requires({ node: '>=20' })
export class Whole extends TestClass.with(Both) {
  static instances = dataFiles('t/data', { filter: (data, file, index) => ({ ...data, name: `${file}${index}` }) });
  static concurrency = 2;
  static runHooksOnSkip = true;
  store = new Map<string, number>();
  @Has({ isa: Int, required: true }) size!: number;
  @Has({ isa: z.string() }) name = '';
  @Has() extra?: Date;

  override async test_setup() {}
  override test_put() {
    super.test_put();
  }
  @Test one() {}
  @Tests async some() {}
  @TopTest top() {}
  @Tests(2) @Tags('+a') @Skip('why') @Todo('why') @Timeout(1) @Retry(1) @Requires({ env: 'A' }) two() {
    typeOf(this.started).is<Date>();
    typeOf(this.count()).is<number>();
    typeOf(this.test_signal).is<AbortSignal>();
    typeOf(this.test_report.currentMethod.hasTag('a')).is<boolean>();
    typeOf(hasFixture(this, 'started')).is<boolean>();
    typeOf(clearFixture(this, 'started')).is<Promise<void>>();
  }
  narrows(name: string | undefined): string {
    if (!name) this.test_skip('no name');
    return name;
  }
}

abstract class Base extends TestClass {
  static helper = 1;
  abstract port: number;
}
export class OnBase extends Base.with(Clock) {
  static instances = async () => [{ description: 'one' }];
  port = OnBase.helper;
}
export class Again extends Whole.with(Clock) {}

makeOptional(Whole, 'size');
typeOf(runClass(Whole, 'one', { size: 1 })).is<Promise<boolean>>();

// @ts-expect-error a role's abstract member is missing
export class NoStore extends TestClass.with(Contract) {}
// @ts-expect-error also through another role
export class NoStoreEither extends TestClass.with(Clock, Both) {}
// @ts-expect-error and a base's
export class NoPort extends Base.with(Clock) {}
// @ts-expect-error only roles compose
TestClass.with(Date);
// @ts-expect-error there is no such field
makeOptional(Whole, 'sise');

export class Misuse extends TestClass.with(Contract) {
  // @ts-expect-error the member has the wrong type
  store = 'text';
  // @ts-expect-error a plan is a number
  @Tests('2') a() {}
  // @ts-expect-error a field is not a test
  @Test b = () => {};
  // @ts-expect-error there is no such scope
  @Fixture({ scope: 'file' }) get c() {
    return 1;
  }
  // @ts-expect-error a name is not a type
  @Has({ isa: 'Str' }) d!: string;
  // @ts-expect-error there is no such requirement
  @Requires({ module: 'a' }) e() {}
}

export class Predicates extends TestClass {
  @Has({ isa: (value) => typeof value === 'string' && value.length > 0 }) name!: string;
  @Has({ isa: (n: number) => n > 0 }) size = 1;
  // @ts-expect-error the value is not yet known to be a string
  @Has({ isa: (value) => value.length > 0 }) title!: string;
}
void runClass(Predicates, { description: 'named', size: 2 });
