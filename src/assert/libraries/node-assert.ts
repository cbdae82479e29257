import assert from 'node:assert';
import { isThenable, Promise } from '../../model/originals.js';
import { currentScope } from '../scope.js';
import { trackRejectable } from '../settle.js';
import { CallSite } from '../site.js';
import { callAt } from '../source.js';

type Check = (...args: unknown[]) => unknown;

const TRUTH_CHECKS: unknown[] = [assert, assert.ok, assert.strict];
const proxies = new WeakMap<Check, Check>();

/** Node would quote the code of its caller, which is ours. */
function falsyError(actual: unknown): Error {
  const [place] = new CallSite().frames();
  const call = place && callAt(place);
  const message = call && `The expression evaluated to a falsy value:\n\n  ${call}\n`;
  const error = new assert.AssertionError({ message, actual, expected: true, operator: '==' });
  return Object.assign(error, { generatedMessage: true });
}

function apply(check: Check, self: unknown, args: unknown[]): unknown {
  const isUnexplained = args.length > 0 && !args[0] && (args[1] ?? undefined) === undefined;
  if (isUnexplained && TRUTH_CHECKS.includes(check)) throw falsyError(args[0]);
  const result = Reflect.apply(check, self, args);
  const scope = currentScope();
  if (!isThenable(result)) return void scope.countLibraryCheck();
  // The test waits for `rejects`, so that a forgotten `await` cannot hide its failure.
  return trackRejectable(
    scope,
    Promise.resolve(result).then(() => scope.countLibraryCheck()),
  );
}

/** `node:assert`, or one of its functions, as test code gets it: each passing check counts. */
export function countingAssert(check: Check): Check {
  let proxy = proxies.get(check);
  if (proxy) return proxy;
  proxy = new Proxy(check, {
    apply,
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      // The names of its classes start with a capital.
      const isCheck = typeof member === 'function' && Object.hasOwn(target, key) && /^[a-z]/.test(key.toString());
      return isCheck ? countingAssert(member as Check) : member;
    },
  });
  proxies.set(check, proxy).set(proxy, proxy);
  return proxy;
}
