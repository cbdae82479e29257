import assert from 'node:assert/strict';
import { Project } from './project.js';
import { testClass } from './sources.js';

const PROBE = testClass(
  'Probe',
  `async test_probe() {
    const report = (value) => log(JSON.stringify(value));
    await import('../../src/main').then(
      (main) => report(main.default),
      ({ message, code, place }) => report({ message, code, line: place?.line, column: place?.column }),
    );
    pass();
  }`,
);

export const COMMONJS = { 'package.json': '{}' };

export function tsconfig(compilerOptions, file = 'tsconfig.json') {
  return { [file]: JSON.stringify({ compilerOptions }) };
}

/** The files of an installed package. */
export function installed(name, manifest, files) {
  const all = { 'package.json': JSON.stringify({ name, ...manifest }), ...files };
  return Object.fromEntries(Object.entries(all).map(([file, text]) => [`node_modules/${name}/${file}`, text]));
}

/** A project whose one test imports `src/main`. */
export class Probed extends Project {
  constructor(files) {
    super({ ...PROBE, ...files });
  }

  /** Runs it, and gives the default export of `src/main`, or the message, code and place of what it threw. */
  async probe(args = [], options = {}) {
    const { status, log, output } = await this.run(args, options);
    if (status !== 0) throw new Error(`the probe ended with ${status}:\n${output}`);
    return JSON.parse(log);
  }
}

/**
 * What `probe` gives for a project of these files that has these packages of the checkout. With
 * COMPARE_WARM_RUNS set, it also makes sure that the cache changes nothing.
 */
export async function probe(files, ...packages) {
  using project = new Probed(files).link(...packages);
  const cold = await project.probe();
  // The second run reads compiled code from the cache, and the third reads bytecode too.
  for (const run of process.env.COMPARE_WARM_RUNS ? ['second', 'third'] : [])
    assert.deepEqual(await project.probe(), cold, `the ${run} run gives what the first gave`);
  return cold;
}

/** Has the probe wait for the `result` of a TypeScript file. */
export const awaiting = (text) => ({
  'src/main.mjs': `import { result } from './later.js'; export default await result;`,
  'src/main.js': `export { default } from './main.mjs';`,
  'src/later.ts': text,
});
