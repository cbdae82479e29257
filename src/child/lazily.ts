import { currentScope } from '../assert/scope.js';
import { trackLoudly } from '../assert/settle.js';
import { CallSite } from '../assert/site.js';

/** Runs an assertion whose code is loaded only now, as most runs start no child. Its test waits for it. */
export function lazily<Code>(
  code: Promise<Code>,
  run: (code: Code, site: CallSite) => Promise<boolean>,
): Promise<boolean> {
  const site = new CallSite();
  return trackLoudly(
    currentScope(),
    code.then((loaded) => run(loaded, site)),
  );
}
