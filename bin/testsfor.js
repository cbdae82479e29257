#!/usr/bin/env node
require('../dist/host.js').main(process.argv.slice(2));
