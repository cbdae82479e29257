import { UsageError } from '../../model/errors.js';
import type { Emit } from '../../model/event.js';
import { plural } from '../../model/text.js';
import { shellCommand } from '../../report/shell.js';
import { colorByDefault, styleFor, type Style } from '../../report/style.js';
import { visible } from '../../report/text.js';
import type { CommandResult } from '../../session/session.js';
import type { Settings } from '../../options/settings.js';
import { watchSignals } from '../../session/signals.js';
import { print, printError } from '../../session/terminal.js';
import { Bisection, type Conclusion, type Suspect } from './bisection.js';
import type { Call } from '../../options/settings.js';
import { Interrupted, Trials, type Observations, type Victim } from './trials.js';

/** How often the first failure is tried alone before it is said to fail always. The others are tried once. */
const TRIES_ALONE = 6;

const progress = (text: string): void => printError(`${visible(text)}\n`);

function describe({ test, file }: Suspect): string {
  return test ? test.fullName : `${file}, when it loads`;
}

function pollutionLines(
  { node, message }: Victim,
  polluters: Suspect[],
  command: string[] | undefined,
  style: Style,
): string[] {
  const row = (label: string, text: string): string => `${style.bold(label.padEnd(9))} ${visible(text)}`;
  return [
    `The failure depends on order${polluters.length > 1 ? `: it takes these ${polluters.length} together` : ''}.`,
    ...polluters.map((polluter) => row('Polluter:', describe(polluter))),
    row('Victim:', node.fullName),
    ...(message ? [row('', message)] : []),
    ...(command
      ? [style.dim('To reproduce:'), `  ${shellCommand(command)}`]
      : ['A plain testsfor command with these targets does not reproduce it: it needs the options of this run too.']),
  ];
}

function otherLine({ node }: Victim, { kind, evidence }: Exclude<Conclusion, { kind: 'polluted' }>): string {
  const name = visible(node.fullName);
  return `${kind === 'flaky' ? `${name} is flaky` : `The failure of ${name} does not depend on order`}. ${evidence}`;
}

/** Takes the failures in turn, until one proves to depend on order, and returns what there is to say. */
async function investigate(
  suite: Observations,
  context: ConstructorParameters<typeof Bisection>[2],
  style: Style,
): Promise<string[]> {
  const lines: string[] = [];
  for (const victim of suite.victims.values()) {
    progress(`Trying ${victim.node.fullName}`);
    const conclusion = await new Bisection(victim, suite, context).conclude(lines.length === 0 ? TRIES_ALONE : 1);
    if (conclusion.kind !== 'polluted') {
      lines.push(otherLine(victim, conclusion));
      continue;
    }
    const left = suite.victims.size - lines.length - 1;
    if (left > 0) lines.push(`Not bisected: ${plural(left, 'later failure')}. Fix this one, and bisect again.`);
    const found = pollutionLines(victim, conclusion.polluters, conclusion.command, style);
    return [...lines, ...(lines.length > 0 ? [''] : []), ...found];
  }
  return lines;
}

/** Targets that pass by themselves are taken as the victims to look for in the whole suite. */
async function runSuite(call: Call, trials: Trials): Promise<Observations> {
  const chosen = await trials.run(call);
  if (!chosen.summary?.passed || (call.flags['classes'] as string[]).length === 0) return chosen;
  progress('The targets pass by themselves. Running them with the rest of the suite');
  const whole = await trials.run({ ...call, flags: { ...call.flags, classes: [] } });
  for (const id of whole.victims.keys()) if (!chosen.ids.has(id)) whole.victims.delete(id);
  return whole.victims.size > 0 ? whole : chosen;
}

async function bisect(given: Call, settings: Settings, trials: Trials, observers: readonly Emit[]): Promise<number> {
  const { order, seed } = settings.selection;
  const style = styleFor(settings.options.color ?? colorByDefault(process.stdout.isTTY, process.env));
  // The seed is pinned, since the default changes at midnight.
  const call = {
    ...given,
    flags: { ...given.flags, jobs: 1, bail: false, ...(order === 'random' && { order, seed }) },
  };
  const inOrder = order === 'random' ? ` in random order (seed ${seed})` : '';
  progress(`Running the suite${inOrder}, to see what fails`);
  const suite = await runSuite(call, trials);
  const { summary, victims, trouble } = suite;
  if (summary) for (const observer of observers) observer({ type: 'run:end', summary });
  if (summary?.passed) {
    print(`Nothing fails${inOrder}, so there is nothing to bisect: ${plural(summary.counts.passed, 'test')} passed.\n`);
    return 0;
  }
  const lines =
    victims.size > 0
      ? await investigate(suite, { trials, call, settings, progress }, style)
      : [
          `No test is to blame, so there is nothing to bisect. The run failed: ${visible(trouble ?? summary?.stopped ?? '')}`,
        ];
  print(`\n${lines.join('\n')}\n`);
  return 1;
}

/** `testsfor --bisect`. `env` is the environment as it was before any configuration ran. */
export async function bisectCommand(
  call: Call,
  settings: Settings,
  env: NodeJS.ProcessEnv,
  observers: readonly Emit[],
): Promise<CommandResult> {
  const clash = (['watch', 'failed', 'changed'] as const).find((key) => settings.options[key]);
  if (clash)
    throw new UsageError(
      `--bisect cannot be used with --${clash}. Give it the targets and filters of the run that fails.`,
    );
  const trials = new Trials(env);
  const unwatch = watchSignals((_reason, status) => trials.interrupt(status));
  try {
    return { status: await bisect(call, settings, trials, observers) };
  } catch (error) {
    if (error instanceof Interrupted) return { status: error.status };
    throw error;
  } finally {
    await trials.close();
    unwatch();
  }
}
