import { Has, Tags, TestClass, Timeout, isDeeply } from 'testsfor';
import { checkBatch } from '../../support/faults.js';

// For a long run: FAULT_BATCHES=100 node bin/testsfor.js TestsForPlantedFaults
const BATCHES = Number(process.env.FAULT_BATCHES ?? 5);

@Tags('slow')
export class TestsForPlantedFaults extends TestClass {
  static instances = Object.fromEntries(Array.from({ length: BATCHES }, (_, batch) => [`batch ${batch}`, { batch }]));

  @Has() batch;

  @Timeout(120_000)
  async test_each_fault_fails_the_run_and_is_attributed_to_its_test() {
    isDeeply(await checkBatch(this.batch, 50), []);
  }
}
