export * from './basics.js';
export { bailOnFail, bailOut, dieOnFail, restoreFail, setFailureHandler } from './control.js';
export { type CheckResult, defineAssertion } from './define-assertion.js';
export { subtest } from './subtest.js';
