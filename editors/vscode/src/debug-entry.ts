// `node debug-entry.js <testsfor's bin> <arguments>` waits for a debugger, and then runs testsfor.
// `--inspect-brk` is not used, because a process that a test forks would inherit it and wait for ever.
import inspector from 'node:inspector';

process.argv.splice(1, 1);
inspector.open(0, '127.0.0.1', true);
require(process.argv[1]!);
