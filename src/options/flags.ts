import fs from 'node:fs';
import path from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { UsageError } from '../model/errors.js';
import { BOOLEAN } from '../model/schema.js';
import { adviceOnOption, keyOf } from './foreign-options.js';
import { flagOf, optionGroups } from './options.js';

const USAGE = `[options] [--] [target...]
       testsfor list [options] [target...]     print the tests, and run none
       testsfor merge [options] <file.tap...>  combine the reports of shards into one result
       testsfor init                           write a first test class and the runner script`;

const DESCRIPTION = `Runs the TestsFor* classes and describe blocks under t/, test/ and tests/.
A target is a class, Class.method, Class[instance], a pattern with *, a file, a folder or file:line.`;

const EXAMPLES = `
Examples:
  testsfor                                 everything
  testsfor -- Person                       the class TestsForPerson
  testsfor Person.test_full_name           one method
  testsfor t/lib/TestsFor/Person.ts:12     the test at that line
  testsfor --exclude-tags database,slow    all but the tests with these tags
  testsfor --watch                         rerun the affected tests on each save
  testsfor --jobs auto --reporter junit=junit.xml

Exit status: 0 passed, 1 failed, 2 a wrong call or nothing to run, 130 interrupted.`;

/** The parsed command line, not yet checked. `text` is the help or the version, to print instead of a run. */
export type Flags = { values: Record<string, unknown>; words: string[]; text?: undefined } | { text: string };

function version(): string {
  return JSON.parse(fs.readFileSync(path.join(__dirname, '..', 'package.json'), 'utf8')).version;
}

function program(print: (text: string) => void): Command {
  const command = new Command('testsfor').usage(USAGE).description(DESCRIPTION).argument('[target...]');
  for (const [group, rows] of Object.entries(optionGroups(''))) {
    command.optionsGroup(`${group}:`);
    for (const [key, [schema, flag, help]] of Object.entries(rows)) {
      if (!flag) continue;
      const option = new Option(flag, help);
      if (schema.isList) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
      if (flag.startsWith('--coverage-')) option.implies({ coverage: true });
      // Every boolean flag has an opposite, so that the command line can override the configuration.
      const opposite = option.negate ? flagOf(key) : flagOf(key).replace('--', '--no-');
      const both = schema === BOOLEAN ? [option, new Option(opposite).hideHelp()] : [option];
      for (const one of option.negate ? both.reverse() : both) command.addOption(one);
    }
  }
  return command
    .optionsGroup('Other:')
    .option('--json', 'with list: add the file, line and tags of each test')
    .version(version(), '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .addHelpText('after', EXAMPLES)
    .configureOutput({ writeOut: print, writeErr() {} })
    .exitOverride();
}

/** Advice for an unknown flag: our spelling of it, or our equivalent of another runner's flag. */
function adviceOnFlag(given: string, { options }: Command): string | undefined {
  const [flag = '', value] = given.split('=');
  const own = options.find(({ long }) => long && keyOf(long) === keyOf(flag));
  if (!own) return adviceOnOption(keyOf(flag));
  if (value === undefined || own.required || own.optional) return `Write ${own.long}.`;
  const opposite = options.find((other) => other !== own && other.attributeName() === own.attributeName());
  return `${own.long} takes no value.${opposite ? ` Its opposite is ${opposite.long}.` : ''}`;
}

function reworded({ message }: CommanderError, command: Command): string {
  const [problem = '', hint] = message.replace(/^error: /, '').split('\n');
  const sentence = problem
    .replace(/^option '(\S+) (.*)' argument missing$/, '$1 needs a value: $1 $2')
    .replace(/^unknown/, 'Unknown');
  const unknown = /^unknown option '(.*)'$/.exec(problem)?.[1];
  const advice = unknown === undefined ? undefined : adviceOnFlag(unknown, command);
  return `${sentence}. ${advice ?? hint?.slice(1, -1) ?? `See 'testsfor --help'.`}`;
}

export function parseFlags(argv: readonly string[]): Flags {
  let text = '';
  const command = program((more) => (text += more));
  try {
    command.parse(argv, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return { text };
    throw new UsageError(reworded(error, command));
  }
  return { values: command.opts(), words: command.args };
}
