import vm from 'node:vm';
import { Mistake } from '../model/errors.js';
import { isDebugged } from './inspect.js';
import { evaluated, sourceMapOf, sourcePosition } from './positions.js';
import { relativeToRoot } from './root.js';
import type { Unit } from './unit.js';

/** A file's code, ready to be called with the loader and the variables of CommonJS. Each call is a new instance. */
export type Factory = (this: unknown, ...variables: unknown[]) => unknown;

const factories = new WeakMap<Unit, Factory>();
let wantsMaps: boolean | undefined;

/** The text that V8 is given for a unit. */
export function codeOf(unit: Unit): string {
  if (!(wantsMaps ??= isDebugged())) return unit.code;
  const map = Buffer.from(JSON.stringify(sourceMapOf(unit))).toString('base64');
  return `${unit.code}\n//# sourceMappingURL=data:application/json;base64,${map}`;
}

// V8 rejects some code that swc lets through, such as a bad regular expression. Node puts the place above the stack.
function rejected(error: Error, file: string): Error {
  const [, line, indent] = /^.*:(\d+)\n.*\n( *)/.exec(error.stack ?? '') ?? [];
  if (error.name !== 'SyntaxError' || line === undefined) return error;
  const position = sourcePosition(file, Number(line), indent!.length + 1);
  const place = { file, line: position[0], column: position[1] };
  return new Mistake(`${relativeToRoot(file)} does not compile: ${error.message}`, place);
}

export function factoryOf(unit: Unit): Factory {
  evaluated.set(unit.file, unit);
  let factory = factories.get(unit);
  if (factory) return factory;
  try {
    // Only an import() that is built at run time, with eval or Function, is left for Node to do.
    const importModuleDynamically = vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
    const script = new vm.Script(codeOf(unit), { filename: unit.file, importModuleDynamically });
    factory = script.runInThisContext() as Factory;
  } catch (error) {
    throw rejected(error as Error, unit.file);
  }
  factories.set(unit, factory);
  return factory;
}
