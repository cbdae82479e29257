import { currentScope } from '../assert/scope.js';
import { afresh, lastingSubstitute, substitute } from '../load/modules/fresh.js';
import { currentContext } from '../load/context.js';
import { notFound } from '../load/resolve/not-found.js';
import { providedExports } from '../load/modules/provided.js';
import { isPathLike } from '../load/resolve/resolve.js';
import { callerFile, captureCaller } from '../load/stack.js';
import { filesOf, namesOf } from '../load/modules/substitutes.js';
import { UserError } from '../model/errors.js';
import type { Uninferred } from '../model/uninferred.js';
import { isRef, ownValue } from '../model/values.js';
import { MemberControl, type Control } from './control.js';
import { holdMock } from './hold.js';
import { checkMockCanHold, warnOfUnusedMock } from './ineffective.js';
import { MockStack } from './mock-stack.js';
import { replaceMember } from './members.js';

interface ModuleRequest {
  specifier: string;
  /** The file that the specifier is relative to. */
  importer: string;
}

const moduleMocks = new Map<string, MockStack<undefined>>();

function requestOf(given: string | URL, caller: Function): ModuleRequest {
  const specifier: unknown = given instanceof URL ? given.href : given;
  if (typeof specifier !== 'string' || specifier === '') {
    throw new UserError(`${caller.name} needs a module's specifier, such as '../src/mail.js'.`);
  }
  if (providedExports(specifier)) throw new UserError(`${caller.name} cannot be used on ${specifier} itself.`);
  currentContext().loader.start();
  const importer = callerFile(caller);
  // A mistyped path would leave the real module in use. A mocked package need not be installed.
  if (isPathLike(specifier) && filesOf(specifier, importer).length === 0)
    throw notFound(specifier, { file: importer }, 'import');
  return { specifier, importer };
}

/** Lasts until the current test, class or block ends, or until the returned function is called. */
function replaceModule({ specifier, importer }: ModuleRequest, exports?: object, onUnused?: () => void): () => void {
  const names = namesOf(specifier, importer);
  const layers = moduleMocks.get(names[0]!) ?? new MockStack<undefined>(`The module '${specifier}'`, () => {});
  moduleMocks.set(names[0]!, layers);
  const isDeclared = currentScope().lifetime.declaredMocks !== undefined;
  const apply = isDeclared ? lastingSubstitute(names, exports) : () => substitute(names, exports, onUnused);
  return holdMock(() => undoing([layers.add(undefined), apply()]));
}

/**
 * Gives `exports` to each later `import` and `require` of a module, until the test, class or block that calls it ends.
 * At the top of a file or in a `describe` body, it applies while those tests run.
 * The real module is not loaded. Modules that have imported it already keep the real one: see `importFresh`.
 *
 * @example mockModule<typeof import('../src/mail.js')>('../src/mail.js', { send: () => true });
 */
export function mockModule<Module extends object = Record<string, unknown>>(
  specifier: string | URL,
  exports: Uninferred<Partial<Module> | (Record<string, unknown> extends Module ? object : never)>,
): Control<Module> {
  const request = requestOf(specifier, mockModule);
  if (!isRef(exports) || exports instanceof Promise) {
    throw new UserError(`mockModule needs the exports of '${request.specifier}', such as { send: () => true }.`);
  }
  const call = { ...request, files: filesOf(request.specifier, request.importer), locate: captureCaller(mockModule) };
  checkMockCanHold(call);
  const scope = currentScope().lifetime;
  // A namespace or a frozen object cannot be changed, so the control gets a copy.
  const isNamespace = ownValue(exports, Symbol.toStringTag) === 'Module';
  const members = isNamespace || (Object.isFrozen(exports) && typeof exports === 'object') ? { ...exports } : exports;
  return new MemberControl<Module>({
    replace: (key, replacement) => replaceMember(members, key, replacement),
    release: replaceModule(request, members, () => void (scope.failed || scope.isSkipped || warnOfUnusedMock(call))),
  });
}

function undoing(undos: (() => void)[]): () => void {
  return () => undos.forEach((undo) => undo());
}

/**
 * Makes each later `import` and `require` of these modules fail as if they were not installed, until the test,
 * class or block that calls it ends. If the control overrides members, the modules load
 * again, with only those members.
 *
 * @example hideModule('sharp');
 */
export function hideModule<Module extends object = Record<string, unknown>>(
  ...specifiers: [string | URL | readonly (string | URL)[], ...(string | URL)[]]
): Control<Module> {
  const given = specifiers.flat();
  const requests = (given.length > 0 ? given : ['']).map((specifier) => requestOf(specifier, hideModule));
  const replaceAll = (exports: object | undefined): (() => void) =>
    undoing(requests.map((request) => replaceModule(request, exports)));
  const members = {};
  return new MemberControl<Module>({
    replace(key, replacement) {
      return undoing([replaceMember(members, key, replacement), ...(replacement ? [replaceAll(members)] : [])]);
    },
    release: replaceAll(undefined),
  });
}

/**
 * Imports a new instance of a module, and of each project file between it and a mocked or hidden module, so that it
 * sees the mocks even if it was imported before. Other importers keep the instances that they have.
 *
 * @example const { signUp } = await importFresh<typeof import('../src/app.js')>('../src/app.js');
 */
export async function importFresh<Module extends object = Record<string, unknown>>(
  specifier: string | URL,
): Promise<Module> {
  const request = requestOf(specifier, importFresh);
  const load = (): Promise<unknown> => currentContext().loader.importFor(request.specifier, request.importer);
  return (await afresh(filesOf(request.specifier, request.importer), load)) as Module;
}
