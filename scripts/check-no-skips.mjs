// Fails if the JSON report of a run has a skipped test or class. Under .ci/run, everything that a test needs is installed.
//   node scripts/check-no-skips.mjs <report.json>
import fs from 'node:fs';

const { suites, tests } = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
const skipped = [...suites, ...tests].filter(({ status }) => status === 'skipped');
for (const { fullName, reason } of skipped) console.error(`${fullName} was skipped: ${reason}`);
process.exitCode = skipped.length > 0 ? 1 : 0;
