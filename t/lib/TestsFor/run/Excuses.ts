import { Tags, TestClass, is, like, unlike } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

const SERVER = `import http from 'node:http'; let server, address, tries = 0;
  const listen = (handler) => (address ??= new Promise((done) => {
    server = http.createServer((request, reply) => { reply.end(); handler(request.headers.token) });
    server.listen(0, '127.0.0.1', () => done('http://127.0.0.1:' + server.address().port)) }));
  const check = (token) => is(token, 'right');
  const send = async (token) => ok((await fetch(await address, { headers: { token } })).ok);`;
const CLOSE = 'test_shutdown() { server.close(); server.closeAllConnections() }';
const WRONG = `async test_b() { await send('wrong') } ${CLOSE}`;

@Tags('slow')
export class TestsForExcuses extends TestClass {
  async test_a_todo_or_a_first_try_does_not_excuse_what_comes_through_its_server() {
    const openers = {
      Todo: `@Todo('later') async test_a() { await listen(check); fail() }`,
      Inline: `@Todo('later') async test_a() { await listen((token) => is(token, 'right')); fail() }`,
      Throws: `@Todo('later') async test_a() { await listen(() => { throw new Error('bad token') }); fail() }`,
      Awaits: `@Todo('later') async test_a() { await listen(async (token) => { await 0; await 0; is(token, 'right') }); fail() }`,
      Rejects: `@Todo('later') async test_a() { await listen(async () => { await 0; throw new Error('bad token') }); fail() }`,
      Retried: `@Retry(1) async test_a() { await listen(check); ok(++tries > 1) }`,
      Hook: `async test_setup() { await listen(check) } @Todo('later') test_a() { fail() }`,
    };
    const classes = Object.entries(openers).map(([name, opener]) => testClass(name, `${opener} ${WRONG}`, SERVER));
    const { status, output } = await run(Object.assign({}, ...classes));
    is(status, 1);
    for (const name of Object.keys(openers))
      like(output, new RegExp(`work that TestsFor${name}\\.test_a started, but TestsFor${name}\\.test_b may have`));
  }

  async test_a_retry_is_not_excused_by_the_connection_of_its_first_try() {
    const { tree } = await tap(
      testClass(
        'A',
        `@Retry(1) async test_a() {
           timer ??= setInterval(() => calls.shift()?.(), 1); ok(++tries > 1);
           if (tries > 1) await new Promise((done) => calls.push(() => { is(1, 2); done() }));
         } test_shutdown() { clearInterval(timer) }`,
        'let timer, tries = 0; const calls = [];',
      ),
    );
    is(tree, 'not ok TestsForA { not ok test_a }');
  }

  async test_a_running_todo_does_not_excuse_the_test_beside_it() {
    const { tree } = await tap({
      ...testClass(
        'A',
        `static concurrency = 2; @Todo('later') async test_a() { await listen(check); await sent; fail() }
         async test_b() { await send('wrong'); finish() } ${CLOSE}`,
        `${SERVER} let finish; const sent = new Promise((done) => (finish = done));`,
      ),
      ...testClass(
        'B',
        `static concurrency = 9; async test_a() { await sleep(20); ok(1) }
         @Todo('later') async test_helper() { await helper() } @Todo('later') async test_throws() { await sleep(1); throw 0 }
         @Todo('later') test_promise() { is(sleep(1), 1) } @Todo('later') test_subtest() { subtest('a', helper) }
         @Todo('later') @Tests(2) plan() { ok(1) } @Todo('later') @Timeout(1) test_hangs() { return sleep(50) }`,
        'async function helper() { await sleep(1); fail() }',
      ),
    });
    const todos = ['test_helper', 'test_throws', 'test_promise', 'test_subtest', 'plan', 'test_hangs'];
    const expected = todos.map((name) => `todo ${name}`).join(', ');
    is(tree, `not ok TestsForA { not ok test_a, ok test_b }, ok TestsForB { ok test_a, ${expected} }`);
  }

  async test_a_running_todo_does_not_excuse_what_its_handler_does_after_an_await() {
    const { tree } = await tap(
      testClass(
        'A',
        `static concurrency = 2; test_startup() { const open = setInterval(() => {}, 1000); this.test_defer(() => clearInterval(open)) }
         @Todo('later') async test_a() { await listen(async (token) => { await 0; is(token, 'right') }); await sent; fail() }
         async test_b() { await send('wrong'); finish() } ${CLOSE}`,
        `${SERVER} let finish; const sent = new Promise((done) => (finish = done));`,
      ),
    );
    is(tree, 'not ok TestsForA { not ok test_a, ok test_b }');
  }

  async test_a_todo_block_does_not_excuse_the_rest_of_its_test() {
    const test = `async test_a() { await todo('later', async () => { await listen(check); fail() }); await send('wrong') }`;
    is((await tap(testClass('A', `${test} ${CLOSE}`, SERVER))).tree, 'not ok TestsForA { not ok test_a }');
  }

  async test_what_a_timed_out_try_goes_on_to_do_is_a_warning() {
    const { status, output } = await run(
      testClass(
        'A',
        `@Retry(1) @Timeout(500) async test_a() { if (++tries === 1) await next; is(tries, 2) }
         async test_b() { tries = 0; resume(); await sleep(1); ok(1) }`,
        'let tries = 0, resume; const next = new Promise((done) => (resume = done));',
      ),
    );
    is(status, 0);
    like(output, /earlier try of TestsForA\.test_a failed after it had ended: expected 2, got 0/);
    unlike(output, /FAIL/);
  }

  async test_an_error_that_goes_to_a_test_on_a_guess_is_not_excused() {
    const stray = `let hasFired; const error = new Error('stray'); const leak = () => setTimeout(() => { hasFired = true; AbortSignal.abort(error).throwIfAborted() });`;
    const tests = (excuse) => `test_a() { ok(new Promise((done) => (start = done)).then(leak) !== 0) }
      ${excuse} async test_b() { [].forEach((error) => { throw error }); start(); while (!hasFired) await sleep(1); ok(1) }`;
    const { output } = await run({
      ...testClass('Todo', tests(`@Todo('later')`), `let start; ${stray}`),
      ...testClass('Retried', tests('@Retry(1)'), `let start; ${stray}`),
    });
    like(output, /2 passed, 2 failed/);
    for (const name of ['Todo', 'Retried'])
      like(output, new RegExp(`work that TestsFor${name}\\.test_a started, and a callback of this test seems`));
  }

  async test_a_setup_that_fails_beside_another_test_is_retried() {
    const { tree } = await tap(
      testClass(
        'A',
        `static concurrency = 2;
         async test_setup() { const isFirst = setups++ === 0; await sleep(1); ok(!isFirst) }
         @Retry(1) test_a() { ok(1) }
         async test_b() { while (setups < 3) await sleep(1); ok(1) }`,
        'let setups = 0;',
      ),
    );
    is(tree, 'ok TestsForA { ok test_a, ok test_b }');
  }
}
