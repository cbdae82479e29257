import { is, isDeeply, TestClass, throwsOk } from 'testsfor';
import { metaOf } from 'testsfor/meta';
import * as animals from '../../support/animals.js';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const { Animal, Barks, Dog, Guards, Watchdog } = animals;
const names = (members) => members.map((member) => member.name);
const origins = (members) => members.map(({ name, from }) => `${from?.name}.${name}`).sort();

export class TestsForMetaOf extends TestClass {
  test_an_ordinary_class() {
    const meta = metaOf(Dog);
    isDeeply([meta.kind, meta.name, meta.parents, meta.roles], ['class', 'Dog', [Animal], []]);
    isDeeply(origins(meta.methods), ['Animal.eat', 'Dog._pant', 'Dog.bark', 'Dog.breed', 'Dog.sleep']);
    isDeeply(origins(meta.attributes), ['Animal.legs', 'Dog.age', 'Dog.name', 'Dog.tricks']);
    isDeeply(meta.accessors, [{ name: 'age', from: Dog, own: true, static: false }]);
  }

  test_a_composed_class() {
    const meta = metaOf(Watchdog);
    isDeeply([meta.parents, meta.roles, meta.requirements], [[TestClass], [Barks, Guards], ['bark']]);
    isDeeply(meta.modifiers, [
      { kind: 'before', target: 'test_setup', method: 'wake', from: Barks },
      { kind: 'after', target: 'bark', method: 'growl', from: Guards },
    ]);
    is(meta.methods.find(({ name }) => name === 'test_barks').from, Barks);
    isDeeply(origins(meta.attributes), ['Barks.volume', 'Watchdog.kennel', 'Watchdog.name', 'Watchdog.rounds']);
  }

  test_an_object_has_what_it_really_has() {
    const dog = Object.assign(new Dog(), { collar: 'red' });
    delete dog.tricks;
    isDeeply([metaOf(dog).kind, metaOf(dog).class], ['object', Dog]);
    isDeeply(origins(metaOf(dog).attributes), ['Animal.legs', 'Dog.age', 'Dog.name', 'undefined.collar']);
    isDeeply(names(metaOf(Object.assign(Object.create(null), { run() {} })).methods), ['run']);
  }

  async test_fields_that_the_compiler_leaves_out() {
    using project = new Project({
      'tsconfig.json': '{ "compilerOptions": { "target": "es2020", "experimentalDecorators": true } }',
      ...testClass(
        'A',
        `test_fields() { log(metaOf(User).attributes.map(({ name }) => name)); ok(1) }`,
        `const mark = () => {};
        @mark
        class User { @mark id!: number; age = 0; #pin = 1; static table = ''; constructor(public name: string) {} }`,
      ),
    });
    is((await project.run()).log, 'id,age,name');
  }

  test_a_module() {
    is(metaOf(animals).kind, 'module');
    isDeeply(names(metaOf(animals).methods).sort(), Object.keys(animals).sort());
  }

  test_built_in_and_old_style_classes() {
    function Point() {
      this.x = 0;
    }
    Point.prototype.move = () => {};
    isDeeply([metaOf(Point).kind, names(metaOf(Point).attributes)], ['class', ['x']]);
    isDeeply([metaOf(Map).kind, names(metaOf(Map).attributes)], ['class', ['size']]);
    isDeeply(
      [() => {}, function () {}, function* () {}].map((fn) => metaOf(fn).kind),
      ['object', 'object', 'object'],
    );
  }

  test_a_primitive_is_refused() {
    throwsOk(() => metaOf('Dog'), /needs a class, a role, an object or a module, not 'Dog'/);
  }
}
