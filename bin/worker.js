// A worker process of --jobs.
require('../dist/host.js').work();
