import fs from 'node:fs';
import path from 'node:path';
import { TestClass, is, isDeeply, like } from 'testsfor';
import { Probed, probe } from '../../support/loading.js';

const THROWER = `interface Gone {
  types: 'take no lines';
}
const d = () => {};
export class Thrower {
  @d
  fail(text: string = '😀'): never { throw new RangeError(text); }
}`;

export class TestsForSourcePositions extends TestClass {
  async test_stacks_point_at_the_source() {
    using project = new Probed({
      'src/thrower.ts': THROWER,
      'src/call.ts': 'export const call = (fn: Function) => fn();',
      'src/main.ts': `import { Thrower } from './thrower'; import { call } from './call'; let stack;
try { call(() => new Thrower().fail()); } catch (error) { stack = error.stack; }
export default stack.split('\\n').slice(0, 5).map((line) => line.replace(import.meta.dirname, '').replace(/[/\\\\]/, '').trim());`,
    });
    const expected = [
      'RangeError: 😀',
      'at Thrower.fail (thrower.ts:7:44)',
      'at main.ts:2:32',
      'at call (call.ts:1:39)',
      'at main.ts:2:7',
    ];
    isDeeply(await project.probe(), expected, 'when compiled');
    isDeeply(await project.probe(), expected, 'from the cache');
    isDeeply(await project.probe(), expected, 'from bytecode');
  }

  async test_so_do_those_of_a_large_script() {
    const bundle = `// ${'x'.repeat(200_000)}\n  module.exports = new Error().stack.split('\\n')[1];`;
    like(
      await probe({ 'src/big.cjs': bundle, 'src/main.ts': `export { default } from './big.cjs';` }),
      /big\.cjs:2:20/,
    );
  }

  async test_node_still_formats_its_own_errors() {
    const main = `let stack; try { Buffer.alloc('x') } catch (error) { stack = error.stack } export default stack.split('\\n')[0];`;
    like(await probe({ 'src/main.ts': main }), /^TypeError \[ERR_INVALID_ARG_TYPE\]/);
  }

  async test_a_debugger_gets_a_source_map() {
    using project = new Probed({
      'src/thrower.ts': THROWER,
      'src/main.ts': `import { Session } from 'node:inspector'; import './thrower';
        const session = new Session(); let url; session.connect();
        session.on('Debugger.scriptParsed', ({ params }) => { if (params.url.endsWith('thrower.ts')) url = params.sourceMapURL });
        session.post('Debugger.enable'); session.disconnect(); export default JSON.parse(Buffer.from(url.split(',')[1], 'base64'));`,
    });
    const map = await project.probe([], { env: { NODE_OPTIONS: '--inspect=127.0.0.1:0' } });
    like(map.sources[0], /^file:.*src\/thrower\.ts$/);
    is(map.sourcesContent[0], THROWER);
  }

  async test_a_breakpoint_stops_at_its_line() {
    using project = new Probed({
      'src/sum.ts': `interface Gone {\n}\nexport function sum(): number {\n  let n = 1;\n  n += 10;\n  n += 100;\n  return n;\n}`,
      'src/main.ts': `import { Session } from 'node:inspector'; import { sum } from './sum';
        import { TraceMap, generatedPositionFor } from '@jridgewell/trace-mapping';
        const session = new Session(), seen = []; let script; session.connect();
        session.on('Debugger.scriptParsed', ({ params }) => { if (params.url.endsWith('sum.ts')) script = params });
        session.on('Debugger.paused', ({ params: { callFrames: [{ callFrameId }] } }) =>
          session.post('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'n' }, (_, { result }) => seen.push(result.value)));
        session.post('Debugger.enable');
        const map = new TraceMap(Buffer.from(script.sourceMapURL.split(',')[1], 'base64').toString());
        const { line, column } = generatedPositionFor(map, { source: map.sources[0], line: 6, column: 2 });
        session.post('Debugger.setBreakpointByUrl', { url: script.url, lineNumber: line - 1, columnNumber: column });
        sum(); session.disconnect(); export default seen;`,
    }).link('@jridgewell/trace-mapping');
    isDeeply(await project.probe([], { env: { NODE_OPTIONS: '--inspect=127.0.0.1:0' } }), [11]);
  }

  async test_positions_are_those_of_the_code_that_ran() {
    using project = new Probed({
      'src/thrower.ts': THROWER,
      'src/main.ts': `import fs from 'node:fs'; import { Thrower } from './thrower'; let stack;
        if (process.env.EDIT) fs.writeFileSync('src/thrower.ts', 'export {}');
        try { new Thrower().fail(); } catch (error) { stack = error.stack; } export default stack;`,
    });
    await project.probe();
    like(await project.probe([], { env: { EDIT: '1' } }), /thrower\.ts:7:44/);
  }

  async test_a_source_map_that_the_cache_has_lost() {
    using project = new Probed({
      'src/thrower.ts': THROWER,
      'src/main.ts': `import { Thrower } from './thrower'; let stack;
        try { new Thrower().fail(); } catch (error) { stack = error.stack; } export default stack;`,
    });
    await project.probe();
    const folder = project.path('node_modules/.cache/testsfor');
    const pack = path.join(
      folder,
      fs.readdirSync(folder).find((name) => name.endsWith('.pack')),
    );
    const bytes = fs.readFileSync(pack, 'latin1');
    like(bytes, /"mappings"/);
    fs.writeFileSync(pack, bytes.replaceAll('mappings', 'damaged!'), 'latin1');
    like(await project.probe(), /thrower\.ts:7:44/);
  }
}
