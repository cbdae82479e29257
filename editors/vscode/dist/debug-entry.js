const require_rolldown_runtime = require("./rolldown-runtime-C5rMTSut.js");
let node_inspector = require("node:inspector");
node_inspector = require_rolldown_runtime.__toESM(node_inspector);
// src/debug-entry.ts
process.argv.splice(1, 1);
node_inspector.default.open(0, "127.0.0.1", true);
require(process.argv[1]);
