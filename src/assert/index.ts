export { fail, is, isDeeply, isnt, ok, pass } from './basics.js';
export { bailOnFail, bailOut, dieOnFail, restoreFail, setFailureHandler } from './control.js';
export { type CheckResult, defineAssertion } from './define-assertion.js';
export { diesOk, exception, livesAnd, livesOk, throwsOk } from './errors.js';
export { eventually, type EventuallyOptions } from './eventually.js';
export { countAssertion } from './libraries/count.js';
export { intercept, type Intercepted } from './intercept.js';
export { alwaysExplain, diag, explain, note, show, timeit } from './notes.js';
export { canOk, importOk, isaOk, newOk } from './objects.js';
export { cmpOk } from './operators.js';
export { plan, skip, todo, todoSkip } from './planning.js';
export { subtest } from './subtest.js';
export {
  containsString,
  eqOrDiff,
  isString,
  isStringNoWs,
  lacksString,
  like,
  likeString,
  unlike,
  unlikeString,
} from './text.js';
export {
  hadNoWarnings,
  shouldntWarn,
  warningIs,
  warningLike,
  warnings,
  warningsAre,
  warningsExist,
  warningsLike,
} from './warnings.js';
