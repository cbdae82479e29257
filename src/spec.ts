export type { BlockOptions, TestOptions } from './define/block-options.js';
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
} from './define/blocks.js';
