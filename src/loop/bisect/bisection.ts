import path from 'node:path';
import { UsageError } from '../../model/errors.js';
import type { NodeInfo } from '../../model/result.js';
import { plural } from '../../model/text.js';
import { parseFlags } from '../../options/flags.js';
import type { Settings } from '../../options/settings.js';
import { quotableTarget } from '../../report/shell.js';
import type { Call } from '../../options/settings.js';
import { minimise } from './minimise.js';
import type { Observations, Trials, Victim } from './trials.js';

/** A test that ran, or a test file that was loaded. */
export type Suspect = { test: NodeInfo; file: string } | { test?: undefined; file: string };

export type Conclusion =
  | { kind: 'independent' | 'flaky'; evidence: string }
  | { kind: 'polluted'; polluters: Suspect[]; command: string[] | undefined };

/** How often an outcome must repeat before it is believed. */
const REPEATS = 3;

/** The search for what makes one victim fail. */
export class Bisection {
  constructor(
    private readonly victim: Victim,
    private readonly suite: Observations,
    private readonly context: { trials: Trials; call: Call; settings: Settings; progress(text: string): void },
  ) {}

  /** `tries` is how often it must fail alone to be taken as failing always. */
  async conclude(tries: number): Promise<Conclusion> {
    if (await this.#fails([])) {
      if (!(await this.#always(true, [], tries - 1))) return flaky('Alone, it sometimes fails and sometimes passes.');
      return { kind: 'independent', evidence: 'It fails alone too.' };
    }
    const suspects = await this.#suspects();
    if (!suspects) return flaky('It passed when the same tests ran again in the same order.');
    const polluters = suspects.length > 0 ? await minimise(suspects, (some) => this.#fails(some)) : [];
    // Each is repeated in a row, or a test that fails every other time would seem to depend on the tests before it.
    if (!(await this.#always(false, [], REPEATS))) return flaky('Alone, it sometimes fails and sometimes passes.');
    if (!(await this.#always(true, polluters, REPEATS)))
      return flaky('After the same tests, it sometimes fails and sometimes passes.');
    return { kind: 'polluted', polluters, command: await this.#command(polluters) };
  }

  /** Every file loads before any test runs. Later tests can matter too, to a test that overlaps them or fails late. */
  async #suspects(): Promise<Suspect[] | undefined> {
    const { node, after } = this.victim;
    const files = this.suite.files.filter((file) => file !== node.file).map((file) => ({ file }));
    for (const count of new Set([after, this.suite.ended.length])) {
      const tests = this.suite.ended.slice(0, count).filter(({ id }) => id !== node.id);
      const suspects = [...files, ...tests.map((test) => ({ test, file: test.file }))];
      if (await this.#fails(suspects)) return suspects;
    }
    return undefined;
  }

  async #always(outcome: boolean, suspects: readonly Suspect[], times: number): Promise<boolean> {
    for (let round = 0; round < times; round++) if ((await this.#fails(suspects)) !== outcome) return false;
    return true;
  }

  async #fails(suspects: readonly Suspect[]): Promise<boolean> {
    const { node } = this.victim;
    const wanted = new Set([node.file, ...suspects.map(({ file }) => file)]);
    const files = [...new Set([...this.suite.files, node.file])].filter((file) => wanted.has(file));
    const ids = suspects.flatMap(({ test }) => test?.id ?? []);
    const company = `with ${plural(ids.length, 'other test')}, ${plural(files.length, 'file')}`;
    const observed = await this.context.trials.run(this.context.call, { files, ids: [...ids, node.id] });
    return this.#report(suspects.length === 0 ? 'alone' : company, observed);
  }

  #report(what: string, { victims }: Observations): boolean {
    const fails = victims.has(this.victim.node.id);
    this.context.progress(`  run ${this.context.trials.count}, ${what}: ${fails ? 'fails' : 'passes'}`);
    return fails;
  }

  /** The shortest command that is seen to reproduce the failure. */
  async #command(polluters: readonly Suspect[]): Promise<string[] | undefined> {
    const [npx, name, ...flags] = this.#commandStart();
    for (const words of this.#commandEnds(polluters)) {
      const parsed = parseFlags([...flags, ...words]);
      if (parsed.text !== undefined) continue;
      const call = {
        flags: { ...parsed.values, classes: parsed.words },
        defaults: {},
        script: this.context.call.script,
      };
      const observed = await this.context.trials.run(call).catch((error: unknown) => {
        if (!(error instanceof UsageError)) throw error;
      });
      if (observed && this.#report('as a command', observed)) return [npx!, name!, ...flags, ...words];
    }
    return undefined;
  }

  #commandStart(): string[] {
    const { rerun, options, selection } = this.context.settings;
    const { order } = selection;
    return [
      ...rerun,
      ...(order === 'sorted' || (order === 'declared' && options.order) ? ['--order', order] : []),
      ...((options.jobs ?? 1) === 1 ? [] : ['--jobs', '1']),
      ...(options.bail ? ['--no-bail'] : []),
    ];
  }

  // A file is loaded by naming one of its tests, or the whole of it; one that has no tests has to be imported.
  *#commandEnds(polluters: readonly Suspect[]): Generator<string[]> {
    const { root, cwd } = this.context.settings;
    const asPath = (file: string): string => path.relative(cwd, path.resolve(root, file));
    const { node } = this.victim;
    const tests = [
      ...polluters.flatMap(({ test }) => (test ? quotableTarget(test.fullName) : [])),
      node.id === node.file ? asPath(node.file) : quotableTarget(node.fullName),
    ];
    const files = polluters.flatMap(({ test, file }) => (test ? [] : file));
    const firstTests = files.map((file) => {
      const first = this.suite.ended.find((test) => test.file === file);
      return first ? quotableTarget(first.fullName) : asPath(file);
    });
    yield ['--', ...firstTests, ...tests];
    if (files.length > 0) yield [...files.flatMap((file) => ['--import', asPath(file)]), '--', ...tests];
    yield ['--', ...new Set([...polluters.map(({ file }) => file), node.file].map(asPath))];
  }
}

function flaky(evidence: string): Conclusion {
  return { kind: 'flaky', evidence };
}
