import vm from 'node:vm';
import { ModuleError } from '../../model/errors.js';
import { expectImports } from '../hooks/import-hook.js';
import { isDebugged } from '../inspect.js';
import { evaluated, sourceMapOf, sourcePosition, type SourceMap } from '../positions.js';
import { relativeToRoot } from '../root.js';
import { cacheStore } from '../cache/store.js';
import { units, type Unit } from '../unit.js';

/** A file's code, ready to be called with the loader and the variables of CommonJS. Each call is a new instance. */
export type Factory = (this: unknown, ...variables: unknown[]) => unknown;

const LEGACY_ONLY = 'A decorator on a parameter needs "experimentalDecorators" in the nearest tsconfig.json.';

let factories = new WeakMap<Unit, Factory>();
let scripts = new WeakMap<Unit, vm.Script>();
/** For a file that has been evaluated in several variants, the units before the latest. */
const variants = new Map<string, Set<Unit>>();
let ending = '';
let wantsMaps: boolean | undefined;
/** Set while coverage is being measured. */
let isMeasured: ((file: string) => boolean) | undefined = process.env['NODE_V8_COVERAGE'] ? () => true : undefined;

/** The text that V8 is given for a unit. */
function codeOf(unit: Unit): string {
  if (!(wantsMaps ??= isDebugged())) return isMeasured?.(unit.file) ? unit.code + ending : unit.code;
  const map = Buffer.from(JSON.stringify(sourceMapOf(unit))).toString('base64');
  return `${unit.code}${ending}\n//# sourceMappingURL=data:application/json;base64,${map}`;
}

// V8 rejects some code that swc lets through, such as a bad regular expression. Node puts the place above the stack.
function rejected(error: Error, file: string): Error {
  const [, line, text, indent] = /^.*:(\d+)\n(.*)\n([ \t]*)/.exec(error.stack ?? '') ?? [];
  if (error.name !== 'SyntaxError' || line === undefined) return error;
  const position = sourcePosition(file, Number(line), indent!.length + 1);
  const place = { file, line: position[0], column: position[1] };
  const problem = text![indent!.length] === '@' ? LEGACY_ONLY : error.message;
  return new ModuleError(`${relativeToRoot(file)} does not compile: ${problem}`, place);
}

function scriptOf(unit: Unit): vm.Script {
  const evaluatesImport = unit.variant?.refusesNodeImport ? undefined : unit.facts.evaluatesImport;
  // On Node 20, a script that comes from bytecode has lost its way to `import()`.
  const usesBytecode =
    !evaluatesImport && cacheStore().isOn && !(wantsMaps ??= isDebugged()) && !isMeasured?.(unit.file);
  const cachedData = usesBytecode ? units().readExtra(unit, 'bytecode') : undefined;
  const importModuleDynamically = evaluatesImport && vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
  if (evaluatesImport && unit.code.includes('import(')) expectImports();
  const script = new vm.Script(codeOf(unit), { filename: unit.file, cachedData, importModuleDynamically });
  // Bytecode is taken at the end of the run, when it has the functions that were called. A file that has only just been
  // compiled does without: it may well change again, and a cache that is used once, as in CI, would not repay it.
  if (usesBytecode && !isMeasured && !unit.isNew && (!cachedData || script.cachedDataRejected))
    units().storeExtra(unit, 'bytecode', () => script.createCachedData());
  return script;
}

function noteEvaluated(unit: Unit): void {
  const { file } = unit;
  const earlier = evaluated.get(file);
  if (earlier && earlier.variant !== unit.variant) variants.set(file, (variants.get(file) ?? new Set()).add(earlier));
  evaluated.set(file, unit);
}

/** The value of a unit's code in another realm. All realms share its bytecode. */
export function evaluateIn(context: vm.Context, unit: Unit): Factory {
  noteEvaluated(unit);
  try {
    if (!scripts.has(unit)) scripts.set(unit, scriptOf(unit));
  } catch (error) {
    throw rejected(error as Error, unit.file);
  }
  return scripts.get(unit)!.runInContext(context) as Factory;
}

export function factoryOf(unit: Unit): Factory {
  noteEvaluated(unit);
  let factory = factories.get(unit);
  try {
    if (!factory) factories.set(unit, (factory = scriptOf(unit).runInThisContext() as Factory));
  } catch (error) {
    throw rejected(error as Error, unit.file);
  }
  return factory;
}

/** Frees the memory that the code of a file takes, once it has no more use. */
export function dropCode(file: string): void {
  const unit = evaluated.get(file);
  if (!unit || isMeasured?.(file)) return;
  factories.delete(unit);
  scripts.delete(unit);
  units().shrink(file, unit.variant);
}

/** Says that coverage is being measured: V8 counts blocks only in code that it compiles from text. */
export function expectCoverage(ofFile: (file: string) => boolean): void {
  isMeasured = ofFile;
  factories = new WeakMap();
  scripts = new WeakMap();
  // V8 would hand back what it has compiled from the same text.
  ending += '\n';
}

/** The code that V8 was given for a loaded file, whose offsets its coverage is in, and the map to the source. */
export function evaluatedCode(file: string, length: number): { code: string; map: SourceMap } | undefined {
  const unit = [evaluated.get(file), ...(variants.get(file) ?? [])].find(
    (each) => each && codeOf(each).length === length,
  );
  return unit && { code: codeOf(unit), map: sourceMapOf(unit) };
}
