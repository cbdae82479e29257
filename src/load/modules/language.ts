import { HELPER_PREFIX } from '../compiled.js';
import { packageFolder } from '../resolve/find-package.js';

/** Adds the symbols that decorators and `using` need, where Node lacks them. */
export function supplySymbols(): void {
  const wanted = { metadata: 'Symbol.metadata', dispose: 'nodejs.dispose', asyncDispose: 'nodejs.asyncDispose' };
  for (const [name, key] of Object.entries(wanted)) {
    if (!(name in Symbol)) Reflect.defineProperty(Symbol, name, { value: Symbol.for(key), configurable: true });
  }
}

export function supplyReflection(): void {
  if (!('metadata' in Reflect)) require('reflect-metadata');
}

const HELPERS = '@swc/helpers';
// By its path, since Node takes milliseconds over the package's long list of exports.
let helperFolder: string | undefined;
const helpers = new Map<string, object>();

interface Helper {
  _: (...args: unknown[]) => unknown;
}

/** swc names the parent, whose `Symbol.metadata` a class inherits, only if the class itself has a decorator. */
function withParentClass({ _: applyDecorators }: Helper): Helper {
  return {
    _: (target, ofClass, ofMembers, haveThis, brand, parent = Object.getPrototypeOf(target)) =>
      applyDecorators(target, ofClass, ofMembers, haveThis, brand, parent),
  };
}

function loadHelper(name: string): Helper {
  helperFolder ??= packageFolder(HELPERS, __dirname) ?? HELPERS;
  const loaded = require(`${helperFolder}/cjs/${name}.cjs`) as Helper;
  return name === '_apply_decs_2311' ? withParentClass(loaded) : loaded;
}

/** One of the functions that compiled code shares. */
export function helper(specifier: string): object {
  let found = helpers.get(specifier);
  if (!found) helpers.set(specifier, (found = loadHelper(specifier.slice(HELPER_PREFIX.length))));
  return found;
}
