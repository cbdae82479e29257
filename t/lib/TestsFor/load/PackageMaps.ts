import { createRequire } from 'node:module';
import path from 'node:path';
import fc from 'fast-check';
import { cmpOk, isDeeply, TestClass } from 'testsfor';
import { mapEntry } from '../../../../src/load/resolve/package-maps.js';
import { Project } from '../../support/project.js';

const CONDITIONS = ['node', 'require'];
const ENTRIES = ['.', './a', './a/b', './a/b.js', './c.js'];
const KEYS = ['.', './a', './*', './a/*', './*.js', './a/*.js', './*/b'];

const { target } = fc.letrec((tie) => ({
  target: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('./x.js', './y.js', './z/*', './*.out', null, '../outside.js', 'bare'),
    fc.dictionary(fc.constantFrom('node', 'import', 'require', 'browser', 'default'), tie('target'), { maxKeys: 3 }),
    fc.array(fc.constantFrom('./x.js', 'bare', { browser: './y.js' }, { node: './z/*' }), { maxLength: 2 }),
  ),
}));
const exportsField = fc.oneof(
  target.filter((each) => each !== null),
  fc.dictionary(fc.constantFrom(...KEYS), target, { minKeys: 1 }),
);

/** No target exists, so Node's answer is the path in its error. */
function nodesAnswer(require, specifier) {
  try {
    return require.resolve(specifier);
  } catch ({ code, message }) {
    return code === 'MODULE_NOT_FOUND' ? path.normalize(/'(.*)'/.exec(message)[1]) : undefined;
  }
}

export class TestsForPackageMaps extends TestClass {
  test_exports_lead_where_they_do_for_node() {
    using project = new Project();
    const require = createRequire(project.path('main.js'));
    let found = 0;
    const differences = fc.sample(exportsField, { seed: 17, numRuns: 400 }).flatMap((exports, index) => {
      project.write({ [`node_modules/p${index}/package.json`]: JSON.stringify({ exports }) });
      return ENTRIES.flatMap((entry) => {
        const [first] = mapEntry(exports, entry, CONDITIONS);
        const ours = first && path.join(project.path(`node_modules/p${index}`), first);
        const nodes = nodesAnswer(require, `p${index}${entry.slice(1)}`);
        if (nodes) found++;
        return ours === nodes ? [] : { exports, entry, ours, nodes };
      });
    });
    isDeeply(differences, []);
    cmpOk(found, '>', 200);
  }

  test_imports_may_name_a_package() {
    const imports = { '#db': { node: { worker: './no.js' }, default: 'pg' }, '#lib/*': './src/*.js' };
    isDeeply(mapEntry(imports, '#db', CONDITIONS), ['pg']);
    isDeeply(mapEntry(imports, '#lib/a/b', CONDITIONS), ['./src/a/b.js']);
    isDeeply(mapEntry(imports, '#lib/../secret', CONDITIONS), []);
  }
}
