// What the child process of forkTest starts with.
require('../dist/host.js').runScript();
