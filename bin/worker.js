// A worker process of --jobs.
const thread = require('../dist/blank-thread.js')();
require('../dist/host.js').work(thread);
