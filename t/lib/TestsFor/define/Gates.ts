import { once } from 'node:events';
import net from 'node:net';
import { is, like, Tags, TestClass } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

function installed(name, code, fields = {}) {
  return {
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.2.3', ...fields }),
    [`node_modules/${name}/index.js`]: code,
  };
}

/** A class with one gated test for each requirement. */
function gated(requirements) {
  const methods = Object.entries(requirements).map(
    ([name, requirement]) => `@Requires(${JSON.stringify(requirement)}) @Test ${name}() { ok(1) }`,
  );
  return testClass('A', methods.join('\n'));
}

async function listening() {
  const server = net.createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, address: `127.0.0.1:${server.address().port}` };
}

@Tags('slow')
export class TestsForGates extends TestClass {
  async test_modules() {
    using project = new Project({
      ...installed('@scope/good', ''),
      ...installed('modern', 'await 1;', { type: 'module', exports: { import: './index.js' } }),
      ...installed('broken', `require('its-own-dependency');`),
      ...gated({
        good: { modules: ['@scope/good@^1', { modern: '1' }, 'node:fs'] },
        old: { modules: { modern: '>=2' } },
        absent: { modules: 'absent' },
        broken: { modules: ['broken'] },
      }),
    });
    const run = await project.tap();
    is(run.tree, 'not ok TestsForA { ok good, skip old, skip absent, not ok broken }');
    like(run.stdout, /installed version is 1\.2\.3[^]*npm install --save-dev absent[^]*its-own-dependency/);
    const release = await project.tap([], { env: { RELEASE_TESTING: '1' } });
    is(release.tree, 'not ok TestsForA { ok good, not ok old, not ok absent, not ok broken }');
  }

  async test_node_platform_environment_and_mode() {
    using project = new Project(
      gated({
        here: { node: '>=20', platform: [process.platform, 'aix'] },
        node: { node: '<4' },
        platform: { platform: 'haiku' },
        env: { env: { GATE_WORD: 'yes' } },
        mode: { mode: 'extended', env: 'GATE_WORD' },
      }),
    );
    const off = await project.tap([], { env: { EXTENDED_TESTING: '0' } });
    is(off.tree, 'ok TestsForA { ok here, skip node, skip platform, skip env, skip mode }');
    like(off.stdout, /needs Node <4[^]*platform haiku[^]*set it to 'yes'[^]*set EXTENDED_TESTING=1; needs .*GATE_WORD/);
    const on = await project.tap([], { env: { EXTENDED_TESTING: '1', GATE_WORD: 'yes' } });
    is(on.tree, 'ok TestsForA { ok here, skip node, skip platform, ok env, ok mode }');
  }

  async test_network() {
    const [open, closed] = [await listening(), await listening()];
    this.test_defer(() => open.server.close());
    await once(closed.server.close(), 'close');
    let connections = 0;
    open.server.on('connection', () => connections++);
    using project = new Project(gated({ open: { network: open.address }, closed: { network: closed.address } }));

    const offline = await project.tap([], { env: { NO_NETWORK_TESTS: '1' } });
    is(`${offline.tree} ${connections}`.replace(/^\w+ /, ''), 'TestsForA { skip open, skip closed } 0');
    const run = await project.tap([], { env: { NO_NETWORK_TESTS: '' } });
    is(run.tree, 'ok TestsForA { ok open, skip closed }');
    like(run.stdout, /needs a connection to 127\.0\.0\.1:\d+ \(ECONNREFUSED\)/);
  }

  async test_a_gated_class_or_block_never_starts() {
    using project = new Project(
      testFile(
        'A',
        `@Requires({ mode: 'author' }) export class TestsForA extends TestClass { made = log('made'); test_a() { ok(1) } }
        describe('block', { requires: { mode: 'author' } }, () => { beforeAll(() => log('began')); it('a', () => ok(1)) });`,
      ),
    );
    const run = await project.tap([], { depth: 1 });
    is(`${run.status} ${run.tree} ${run.log}`, '0 skip TestsForA, skip block ');
  }

  async test_a_wrong_requirement_fails() {
    using project = new Project(
      gated({
        key: { module: 'a' },
        mode: { mode: 'autor' },
        range: { node: 'new' },
        host: { network: true },
        port: { network: '127.0.0.1' },
        platform: { platform: 'windows' },
      }),
    );
    const run = await project.tap();
    is(
      run.tree,
      'not ok TestsForA { not ok key, not ok mode, not ok range, not ok host, not ok port, not ok platform }',
    );
    like(
      run.stdout,
      /Did you mean modules[^]*Did you mean author[^]*semver range[^]*no default host[^]*a host and a port[^]*win32/,
    );
  }
}
