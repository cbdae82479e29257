import { isDeeply, TestClass, Timeout } from 'testsfor';
import { COMMONJS, installed, probe, Probed, tsconfig } from '../../support/loading.js';

const FILES = {
  'src/a.module.css':
    '.primary { color: red } .is-on:hover { width: 1.5em; background: url(//x.org/a.png), url("b).gif") } /* c.d */',
  'src/b.module.scss': '.card { &-title { color: red } }',
  'src/plain.css': 'a { color: red }',
  'src/logo.SVG': '<svg/>',
  'src/font.woff2': '\u0000',
  'src/query.sql': 'select `${1}`',
  'src/code.ts': 'throw new Error()',
  ...installed(
    'theme',
    {},
    { 'index.js': `require('./a.css'); exports.icon = require('./a.png');`, 'a.css': 'a {}', 'a.png': '' },
  ),
  ...tsconfig({ paths: { '@/*': ['./src/*'] }, esModuleInterop: true }),
  'src/main.ts': `import styles, { primary } from './a.module.css'; import * as all from './a.module.css';
    import nested from './b.module.scss'; import './plain.css'; import 'theme/a.css'; import theme from 'theme';
    import logo from './logo.SVG'; import font from '@/font.woff2'; import url from './plain.css?url';
    import css from './plain.css?inline'; import sql from '@/query.sql?raw'; import code from './code.ts?raw';
    export default [styles['is-on'], primary, all.primary, Object.keys(styles), nested['card-title'], theme.icon, logo, font, url, css, sql, code];`,
};
const EXPECTED = [
  'is-on',
  'primary',
  'primary',
  ['primary', 'is-on'],
  'card-title',
  '/node_modules/theme/a.png',
  '/src/logo.SVG',
  '/src/font.woff2',
  '/src/plain.css',
  'a { color: red }',
  'select `${1}`',
  'throw new Error()',
];

@Timeout(60_000)
export class TestsForAssets extends TestClass {
  async test_in_an_es_project() {
    isDeeply(await probe(FILES), EXPECTED);
  }

  async test_in_a_commonjs_project() {
    isDeeply(await probe({ ...FILES, ...COMMONJS }), EXPECTED);
  }

  async test_an_es_package_imports_its_stylesheet_cold_and_warm() {
    using project = new Probed({
      ...installed(
        'kit',
        { type: 'module' },
        {
          'index.js': `import './a.css'; import styles from './b.module.css'; export default styles.box;`,
          'a.css': 'a {}',
          'b.module.css': '.box {}',
        },
      ),
      'src/main.ts': `export { default } from 'kit';`,
    });
    isDeeply([await project.probe(), await project.probe()], ['box', 'box']);
  }

  async test_a_hook_in_require_extensions_comes_first() {
    const main = `require.extensions['.svg'] = (module) => (module.exports = 'hooked'); export default require('./a.svg');`;
    isDeeply(await probe({ ...COMMONJS, 'src/a.svg': '', 'src/main.ts': main }), 'hooked');
  }

  async test_import_meta_env() {
    using project = new Probed({
      'src/main.ts': `const { env } = import.meta; const before = [env.MODE, env.DEV, env.PROD, env.VITE_URL, { ...env }.VITE_URL, 'NO_SUCH' in env];
        process.env.NODE_ENV = 'production'; env.MODE = 'staging';
        const set = process.env.MODE; env.MODE = 'test';
        export default [...before, env.DEV, env.PROD, set, 'MODE' in process.env];`,
    });
    const seen = await project.probe([], { env: { VITE_URL: 'here', NODE_ENV: 'test' } });
    isDeeply(seen, ['test', true, false, 'here', 'here', false, false, true, 'staging', false]);
  }
}
