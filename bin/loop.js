// The process in which --watch or --bisect makes one run.
const thread = require('../dist/blank-thread.js')();
require('../dist/host.js').loopChild(thread);
