export type { BlockOptions, TestOptions } from './define/blocks/options.js';
export {
  afterAll,
  afterEach,
  aroundEach,
  beforeAll,
  beforeCase,
  beforeEach,
  describe,
  it,
  testCase,
  withTests,
} from './define/blocks/blocks.js';
