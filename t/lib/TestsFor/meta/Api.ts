import { like, TestClass } from 'testsfor';
import * as meta from 'testsfor/meta';
import { Dog } from '../../support/animals.js';
import { outcome } from '../../support/outcome.js';

export class TestsForApiChecks extends TestClass {
  test_class_api() {
    meta.classApiOk(Dog, ['sleep', 'bark']);
    meta.classApiOk(Dog, ['sleep', 'bark', 'eat', 'age']);
    like(
      outcome(() => meta.classApiOk(Dog, ['bark', 'fly'])),
      /^not ok[^]*missing: fly\.\n *extra: sleep\./,
    );
  }

  test_private_and_protected_methods_are_not_api() {
    class Vault {
      public open() {
        this.unlock();
      }
      private unlock() {}
      protected audit() {}
    }
    meta.classApiOk(Vault, ['open']);
    like(
      outcome(() => meta.classApiOk(Vault, ['unlock'])),
      /missing: unlock\.\n *extra: open\./,
    );
  }

  async test_public_exports() {
    await meta.publicOk(import('../../support/outcome.js'), ['outcome']);
    like(
      outcome(() => meta.publicOk({ a: 1, b: 2 }, ['b', 'c'])),
      /^not ok[^]*missing: c\.\n *extra: a\./,
    );
    like(
      outcome(() => meta.publicOk(undefined, [])),
      /^not ok[^]*needs a module/,
    );
  }

  async test_public_ok_imports_a_specifier() {
    like(await outcome(() => meta.publicOk('../../support/outcome.js', ['outcome'])), /^ok/);
    like(await outcome(() => meta.publicOk('../../support/outcome.js', [])), /extra: outcome/);
    like(await outcome(() => meta.publicOk('./absent.js', [])), /^not ok.*absent/s);
  }
}
