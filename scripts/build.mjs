// tsc compiles and checks; its output is then linked, because loading one file per module would double start-up.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { publishDeclarations } from './declarations.mjs';
import { link } from './link.mjs';

const root = path.join(import.meta.dirname, '..');
const dist = path.join(root, 'dist');
const require = createRequire(import.meta.url);

const nameOf = (specifier) => specifier.split('/')[1] ?? 'index';

function compile() {
  const tsc = path.join(path.dirname(require.resolve('typescript/package.json')), 'bin', 'tsc');
  const { status } = spawnSync(process.execPath, [tsc], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

async function writeBundles() {
  fs.mkdirSync(dist);
  for (const [name, text] of Object.entries(await link(path.join(root, 'build')))) {
    fs.writeFileSync(path.join(dist, `${name}.bundle.js`), text);
  }
  fs.copyFileSync(path.join(root, 'build/start.cjs'), path.join(dist, 'host.js'));
  fs.copyFileSync(path.join(root, 'build/blank-thread.cjs'), path.join(dist, 'blank-thread.js'));
}

// An entry point borrows from whichever copy of testsfor loaded first, so that a process never has two. Its names are
// spelled out because that is how Node finds them for `import { name }`.
function writeEntryPoints(entryPoints) {
  for (const [specifier, load] of Object.entries(entryPoints)) {
    const lines = [
      `'use strict';`,
      `const api = (globalThis[Symbol.for('testsfor')] ?? require('./host.js').entryPoints)['${specifier}']();`,
      ...Object.keys(load()).map((name) => `exports.${name} = api.${name};`),
    ];
    fs.writeFileSync(path.join(dist, `${nameOf(specifier)}.js`), `${lines.join('\n')}\n`);
  }
}

for (const folder of ['build', 'dist']) fs.rmSync(path.join(root, folder), { recursive: true, force: true });
compile();
await writeBundles();
const { entryPoints } = require('../dist/host.js');
writeEntryPoints(entryPoints);
publishDeclarations(Object.keys(entryPoints).map(nameOf), path.join(root, 'build'), path.join(dist, 'types'));
fs.cpSync(path.join(root, 'src/report/reporters/page'), path.join(dist, 'page'), { recursive: true });
