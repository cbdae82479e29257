import { isOn } from '../../model/environment.js';
import { UserError } from '../../model/errors.js';
import { Promise } from '../../model/originals.js';
import type { Requirements } from '../../model/suite.js';
import { conditionsOf, type Conditions } from './conditions.js';
import { missingModule, satisfies } from './modules.js';
import { unreachable } from './network.js';

function unmetEnv({ name, value }: Conditions['env'][number]): string | undefined {
  if (value === undefined) return process.env[name] ? undefined : `needs the environment variable ${name}: set it`;
  return process.env[name] === value ? undefined : `needs the environment variable ${name}: set it to '${value}'`;
}

function unmetMode(mode: string): string | undefined {
  const variable = `${mode.toUpperCase()}_TESTING`;
  return isOn(variable) ? undefined : `${mode} tests are off: set ${variable}=1`;
}

function unmetHere(conditions: Conditions): (string | undefined)[] {
  const { platform, versions } = process;
  const offline = conditions.network.length > 0 && isOn('NO_NETWORK_TESTS');
  return [
    ...conditions.mode.map(unmetMode),
    ...conditions.platform
      .filter((platforms) => !platforms.includes(platform))
      .map((platforms) => `needs the platform ${platforms.join(' or ')}, and this is ${platform}`),
    ...conditions.node
      .filter((range) => !satisfies(versions.node, range))
      .map((range) => `needs Node ${range}, and this is ${versions.node}`),
    ...conditions.env.map(unmetEnv),
    offline ? 'network tests are off: unset NO_NETWORK_TESTS' : undefined,
  ];
}

function joined(reasons: (string | undefined)[]): string | undefined {
  return [...new Set(reasons.filter(Boolean))].join('; ') || undefined;
}

/** The reason to skip a test, if any. Modules and connections are tried last, since that has side effects. */
export async function reasonToSkip(requirements: readonly Requirements[], file: string): Promise<string | undefined> {
  const conditions = conditionsOf(requirements);
  const off = joined(unmetHere(conditions));
  if (off) return off;

  const missing = joined(await Promise.all(conditions.modules.map((module) => missingModule(module, file))));
  if (missing && isOn('RELEASE_TESTING')) {
    throw new UserError(`RELEASE_TESTING is set, so a missing module fails. This test ${missing}`);
  }
  return missing ?? joined(await Promise.all(conditions.network.map(unreachable)));
}
