import { keepPackageBytecode } from '../cache/packages.js';
import { followBuiltinSyncs } from '../modules/foreign.js';
import { mapStacks } from '../positions.js';
import { adoptLoadedFiles } from './adopt.js';
import { bridge } from './bridge.js';
import { serveImports } from './import-hook.js';
import { hookRequire } from './require-hook.js';

let isInstalled = false;

/** Hooks into Node, once for the process. It is called at the first import, so a script that only asserts is left alone. */
export function installHooks(): void {
  if (isInstalled) return;
  isInstalled = true;
  serveImports(bridge);
  adoptLoadedFiles();
  hookRequire();
  followBuiltinSyncs();
  mapStacks();
  keepPackageBytecode();
}
