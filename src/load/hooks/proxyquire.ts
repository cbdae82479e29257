// proxyquire gives a module its own `require`, from a wrapper around each function in `require.extensions`.
import { UserError } from '../../model/errors.js';
import { relativeToRoot } from '../root.js';

/** It finds and wraps only the extensions that it can list. */
export function listExtensions(): void {
  for (const ending of Object.getOwnPropertyNames(require.extensions))
    Reflect.defineProperty(require.extensions, ending, { enumerable: true });
}

/** An ES module never calls that `require`, so it would get the real modules. */
export function refuseProxyquire(module: NodeJS.Module, file: string): void {
  if (!Object.hasOwn(module, 'require')) return;
  throw new UserError(
    `${relativeToRoot(file)} is an ES module, so proxyquire cannot replace its imports. Use mockModule and importFresh.`,
  );
}
