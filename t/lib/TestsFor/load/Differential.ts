import fs from 'node:fs';
import path from 'node:path';
import { Tags, TestClass, Timeout, cmpOk, isDeeply } from 'testsfor';
import { Probed } from '../../support/loading.js';
import { driver, moduleGraph } from '../../support/module-graphs.js';
import { CHECKOUT } from '../../support/project.js';
import { TSC_CASES } from '../../support/tsc-cases.js';

// To try other graphs: GRAPH_SEED=1000 GRAPHS=2000 node bin/testsfor.js -- TestsForDifferential
// To compare with another version of TypeScript, set REFERENCE_TSC to the path of its bin/tsc.
const FIRST_SEED = Number(process.env.GRAPH_SEED ?? 1);
const GRAPHS = Number(process.env.GRAPHS ?? 60);
const TSC = process.env.REFERENCE_TSC ?? path.join(CHECKOUT, 'node_modules', 'typescript', 'bin', 'tsc');

const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

/** Makes `out/` from `src/`: tsc's output for TypeScript, and a copy of all else. tsc emits in spite of type errors. */
async function build(project, folders) {
  fs.cpSync(project.path('src'), project.path('out'), { recursive: true, filter: (file) => !file.endsWith('.ts') });
  for (const folder of folders) await project.node([TSC, '-p', `src/${folder}`, '--rootDir', 'src', '--outDir', 'out']);
}

async function byNode(project) {
  const print = `import main from './out/main.mjs'; process.stdout.write(JSON.stringify(main));`;
  const { stdout, stderr } = await project.write({ 'reference.mjs': print }).node(['reference.mjs']);
  if (!stdout) throw new Error(`plain Node failed:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Compares by name, with an empty cache, with compiled code in it, and with bytecode too. */
async function compare(project, describe) {
  const expected = await byNode(project);
  for (const run of ['first', 'second', 'third']) {
    const got = await project.probe(['--timeout', '0']);
    const differing = Object.keys(expected).filter(
      (name) => JSON.stringify(got[name]) !== JSON.stringify(expected[name]),
    );
    for (const name of differing.slice(0, 10)) isDeeply(got[name] ?? got, expected[name], `${name}\n${describe(name)}`);
    if (!isDeeply(differing, [], `the ${run} run`)) break;
  }
  return expected;
}

@Tags('slow')
@Timeout(600_000)
export class TestsForDifferential extends TestClass {
  async graphs(kind, { type, module, load }) {
    const graphs = new Map(
      Array.from({ length: GRAPHS }, (_, index) => [`g${FIRST_SEED + index}`, moduleGraph(FIRST_SEED + index, kind)]),
    );
    const entries = [...graphs].map(([name, graph]) => [name, graph.entries]);
    using project = new Probed({
      'src/main.mjs': `import { createRequire } from 'node:module'; ${driver(entries, load)}`,
      'src/main.js': `export { default } from './main.mjs';`,
      'src/graphs/package.json': JSON.stringify({ type }),
      'src/graphs/tsconfig.json': JSON.stringify({
        compilerOptions: { target: 'es2022', module, esModuleInterop: true, types: [] },
      }),
    });
    for (const [name, { files }] of graphs) project.write(under(`src/graphs/${name}`, files));
    await build(project, module ? ['graphs'] : []);
    const logs = await compare(project, (name) =>
      Object.entries(graphs.get(name).files)
        .map((file) => `// ${file.join('\n')}`)
        .join('\n'),
    );
    const finished = Object.values(logs).filter((lines) => lines.includes('0 ends'));
    cmpOk(finished.length, '>', GRAPHS / 2, 'most graphs run to their end');
  }

  test_es_modules_against_node() {
    return this.graphs('js', { type: 'module', load: `import('./graphs/' + file)` });
  }

  test_es_modules_against_tsc() {
    return this.graphs('esm-ts', { type: 'module', module: 'nodenext', load: `import('./graphs/' + file)` });
  }

  test_commonjs_against_tsc() {
    const load = `createRequire(import.meta.url)('./graphs/' + file)`;
    return this.graphs('commonjs-ts', { type: 'commonjs', module: 'commonjs', load });
  }

  async test_the_language_against_tsc() {
    using project = new Probed({}).link('reflect-metadata');
    const names = [];
    for (const [group, [options, cases]] of Object.entries(TSC_CASES)) {
      const compilerOptions = { module: 'commonjs', esModuleInterop: true, types: [], ...options };
      project.write(
        under(`src/${group}`, {
          'package.json': options.module ? '{ "type": "module" }' : '{}',
          'tsconfig.json': JSON.stringify({ compilerOptions }),
        }),
      );
      for (const [name, files] of Object.entries(cases)) project.write(under(`src/${group}/${name}`, files));
      names.push(...Object.keys(cases).map((name) => `${group}/${name}`));
    }
    project.write({
      'src/main.js': `export { default } from './main.mjs';`,
      'src/main.mjs': `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);
        const resultOf = (name) => { try { return require('./' + name + '/main.js').result } catch (error) { return 'throws ' + error } };
        export default Object.fromEntries(${JSON.stringify(names)}.map((name) => [name, resultOf(name)]));`,
    });
    await build(project, Object.keys(TSC_CASES));
    const results = await compare(project, () => '');
    isDeeply(
      names.filter((name) => !results[name] || String(results[name]).startsWith('throws')),
      [],
      'every case has a result',
    );
  }
}
