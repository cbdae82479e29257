export type { Control, Overrides } from './mock/control.js';
export { hideModule, importFresh, mockModule } from './mock/modules.js';
export { spy, type Spy } from './mock/spy.js';
export { control, mockClass, mockObject, strictObject, type Accessors } from './mock/objects.js';
export { takeover } from './mock/takeover.js';
