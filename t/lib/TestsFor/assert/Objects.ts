import { canOk, importOk, intercept, is, isaOk, newOk, TestClass } from 'testsfor';
import { fails, outline, passes } from '../../support/verdicts.js';

class Shape {
  constructor(readonly sides = 0) {
    if (sides < 0) throw new RangeError('too few');
  }
  area() {}
  static unit() {}
}
class Square extends Shape {}

export class TestsForObjects extends TestClass {
  async test_isaOk() {
    passes(() => [isaOk(new Square(), Shape), isaOk(new Square(), 'Shape'), isaOk(Square, Shape), isaOk('a', String)]);
    passes(() => isaOk(Promise.resolve(), Promise));
    await passes(() => isaOk(Promise.resolve([]), Array));
    fails(() => isaOk(new Shape(), Square), 'expected an instance of Square, got Shape { sides: 0 }');
    fails(() => isaOk(Shape, Shape), /got \[class Shape\]/);
    fails(() => isaOk(null, Object), /got null/);
    fails(() => isaOk(1, Object), /got 1/);
    fails(() => isaOk({}, undefined), /needs a class/);
  }

  test_canOk() {
    passes(() => [canOk(new Square(), 'area'), canOk(Square, 'area', 'unit'), canOk([], [Symbol.iterator], 'loops')]);
    is(outline(intercept(() => canOk([], 'map', 'can map'))), 'ok can map');
    fails(() => canOk(new Square(), 'area', 'aera'), /has no method aera\. Did you mean area\?/);
    fails(() => canOk(new Square(), 'sides'), /has no method sides/);
    fails(() => canOk(undefined, 'area'), /got undefined/);
    fails(() => canOk({}), /needs the names of methods/);
  }

  test_newOk() {
    is(newOk(Square, [4]).sides, 4);
    fails(() => newOk(Square, [-1]), 'new Square() threw: RangeError: too few');
    fails(() => newOk(Square, 'a name'), /needs an array of arguments/);
    fails(() => newOk(undefined), /needs a class/);
  }

  async test_importOk() {
    await passes(() => [importOk('../../support/verdicts.js', ['outline']), importOk('node:path', 'loads')]);
    await passes(() => [importOk(import('node:os')), importOk(new URL('../../support/verdicts.ts', import.meta.url))]);
    await fails(() => importOk('./no-such-file.js'), /^'\.\/no-such-file\.js' did not load/);
    await fails(() => importOk('node:path', ['jion']), "'node:path' does not export jion. Did you mean join?");
    await fails(() => importOk(3), /needs a specifier/);
  }
}
