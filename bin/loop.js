require('../dist/host.js').loopChild();
