import { After, Before, Fixture, Has, TestClass, TestRole } from 'testsfor';
import { ArrayRef, Int, Str } from 'testsfor/types';

export class Animal {
  legs = 4;
  eat() {}
  sleep() {}
}

export class Dog extends Animal {
  #secret = 1;
  constructor(public name = 'Rex') {
    super();
    this.tricks = [this.#secret];
  }
  static breed() {}
  get age() {
    throw new Error('a getter was called');
  }
  bark() {}
  sleep() {}
  _pant() {}
}

export class Barks extends TestRole {
  static requires = ['bark'];
  volume = 1;
  test_barks() {}
  @Before('test_setup') wake() {}
}

export class Guards extends TestRole.with(Barks) {
  @After('bark') growl() {}
}

export class Flies extends TestRole {}

export class Watchdog extends TestClass.with(Guards) {
  @Has({ isa: Str, required: true }) name;
  @Has({ isa: ArrayRef(Int) }) rounds;
  @Fixture({ scope: 'test' }) get kennel() {
    throw new Error('a fixture was built');
  }
  bark() {}
}
