#!/usr/bin/env node
const thread = require('../dist/blank-thread.js')();
require('../dist/host.js').main(process.argv.slice(2), thread);
