// Bundles the extension and packs it as testsfor.vsix.
import fs from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { build } from 'rolldown';

process.chdir(import.meta.dirname);
fs.rmSync('dist', { recursive: true, force: true });
await build({
  input: ['src/extension.ts', 'src/debug-entry.ts'],
  external: ['vscode'],
  platform: 'node',
  output: { dir: 'dist', format: 'cjs' },
});
fs.copyFileSync('../../LICENSE', 'LICENSE');
await createVSIX({ packagePath: 'testsfor.vsix', dependencies: false, allowMissingRepository: true });
