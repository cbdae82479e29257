// Types only: at run time the extension depends on the documented format, not on any code of testsfor.
export type { Summary } from '../../../src/model/event.js';
export type { ListedSuite, ListedTest, NdjsonEvent } from '../../../src/model/ndjson.js';
export type * from '../../../src/model/result.js';
