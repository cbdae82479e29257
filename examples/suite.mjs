// prove --exec node examples/suite.mjs :: TestsForGzip
import { runTests } from 'testsfor';

await runTests({ dir: ['examples'], classes: process.argv.slice(2) });
