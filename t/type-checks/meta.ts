import { TestClass, TestRole } from 'testsfor';
import { doesOk, hasMethodOk, isFastest, not, objectOk, publicOk, validateClass, validateRole } from 'testsfor/meta';
import { typeOf } from './exact.js';

class Dog {
  constructor(readonly name: string) {}
}
abstract class Barks extends TestRole {
  abstract bark(): void;
}

doesOk(TestClass.with(Barks), Barks);
validateRole(Barks, { requires: 'bark', compose: true });
typeOf(not.hasMethodOk(Dog, 'eat', { inherited: true }, 'described')).is<boolean>();
typeOf(objectOk(new Dog('Rex'), { isa: [Dog], more: (dog) => typeOf(dog).is<Dog>() })).is<Dog>();
typeOf(objectOk(() => new Dog('Rex'), { more: (dog) => typeOf(dog).is<Dog>() })).is<Dog>();
typeOf(objectOk(async () => new Dog('Rex'), { more: (dog) => typeOf(dog).is<Dog>() })).is<Promise<Dog>>();
typeOf(publicOk(import('node:os'), [])).is<Promise<boolean>>();

// @ts-expect-error the option is inherited
hasMethodOk(Dog, 'eat', { inherit: true });
// @ts-expect-error only a role has requirements
validateClass(Dog, { requires: 'bark' });
// @ts-expect-error the winner must be a candidate
void isFastest('c', { a() {}, b() {} });
