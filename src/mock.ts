export type { Control, Overrides } from './mock/control.js';
export { hideModule, importFresh, mockModule } from './mock/modules.js';
export { spy, type Spy, type SpyResult } from './mock/spy.js';
export { control, mockClass, mockObject, strictObject, type Accessors, type StrictOptions } from './mock/objects.js';
export { takeover } from './mock/takeover.js';
export { fakeTimers, type Clock, type FakeTimersOptions } from './mock/timers.js';
