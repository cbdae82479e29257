// Joins tsc's output into two scripts: `core`, with what every run needs, and `rest`. Each module is a function that
// runs when it is first needed, as in CommonJS, so V8 can keep the bytecode of all in one piece, and a run still pays
// only for the modules that it uses.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';
import { parseSync, Visitor } from 'rolldown/utils';

const CORE = ['host.js', 'index.js', 'cli/main.js', 'report/reporters/pretty.js'];
const OWN = 'own:';
const NAMED_IMPORT = /^import (\{.*\}) from '(\..*)';$/gm;
const DEFAULT_IMPORT = /^import (\w+)(?:, (\{.*\}))? from ('node:.*');$/gm;

// A test may replace the global, as `vi.stubGlobal('process', …)` does.
const REAL_PROCESS = `const process = require('node:process');`;

// Rolldown would copy all of `fs` for each `import fs from 'node:fs'`.
function requireDefault(_, name, others, from) {
  return `const ${name} = require(${from});${others ? ` import ${others} from ${from};` : ''}`;
}

// A name that never changes is read once, and not from its module's exports at each use.
function requireNames(importer, statement, names, from) {
  const isLive = /^export (?:let|\*)/m.test(fs.readFileSync(path.resolve(importer, '..', from), 'utf8'));
  return isLive ? statement : `var ${names.replaceAll(' as ', ': ')} = require('${from}');`;
}

/** Turns each file into CommonJS by itself, with `own:` and a path in the folder for each relative specifier. */
async function toCommonJs(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  const nameOf = (file) => path.relative(folder, file).replaceAll(path.sep, '/');
  const idOf = (specifier, importer) =>
    specifier.startsWith('.') ? OWN + nameOf(path.resolve(importer, '..', specifier)) : specifier;
  const files = names.map((name) => path.join(folder, name));
  const separately = {
    name: 'separately',
    resolveId: (specifier, importer) => (importer ? { id: idOf(specifier, importer), external: true } : null),
    transform: (code, file) =>
      code.replace(DEFAULT_IMPORT, requireDefault).replace(NAMED_IMPORT, (...parts) => requireNames(file, ...parts)),
  };
  const { output } = await build({
    input: Object.fromEntries(files.map((file) => [nameOf(file).slice(0, -'.js'.length), file])),
    platform: 'node',
    plugins: [separately],
    write: false,
    output: { format: 'cjs', exports: 'named', comments: false, generatedCode: { symbols: false } },
  });
  return output;
}

/** Sends each load of another module in the bundle, and each import(), to the functions of src/start.cts. */
function redirect(name, code) {
  const edits = [];
  const call = (node, callee, specifier) => {
    const inBundle = specifier.startsWith(OWN) ? specifier.slice(OWN.length) : path.posix.join(name, '..', specifier);
    edits.push([node.start, node.end, `${callee}(${JSON.stringify(inBundle)})`]);
  };
  const isOwn = (node) => typeof node?.value === 'string' && (node.value.startsWith(OWN) || node.value[0] === '.');
  new Visitor({
    CallExpression(node) {
      if (node.callee.name === 'require' && isOwn(node.arguments[0])) call(node, '$own', node.arguments[0].value);
    },
    ImportExpression(node) {
      if (isOwn(node.source)) call(node, '$ownLater', node.source.value);
      else edits.push([node.start, node.start + 'import'.length, '$importByNode']);
    },
  }).visit(parseSync(name, code).program);
  return edits
    .sort(([a], [b]) => b - a)
    .reduce((text, [start, end, replacement]) => text.slice(0, start) + replacement + text.slice(end), code);
}

// In ASCII, the text needs no decoding and takes half the memory.
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function scriptOf(modules) {
  const members = modules.map(([name, code]) => `${JSON.stringify(name)}(exports) {\n${code}\n}`);
  const parameters = 'require, __filename, __dirname, $own, $ownLater, $importByNode';
  return `(function (${parameters}) {\n'use strict';\n${REAL_PROCESS}\nreturn {\n${members.join(',\n')}\n};\n})\n`;
}

/** The text of each bundle: a function that returns its modules by name. */
export async function link(folder) {
  const chunks = await toCommonJs(folder);
  const modules = new Map(chunks.map(({ fileName, code }) => [fileName, redirect(fileName, inAscii(code))]));
  const core = new Set(CORE);
  // A line that is not indented runs when its module does.
  for (const name of core) {
    for (const [, needed] of modules.get(name).matchAll(/^\S.*\$own\("(.*?)"\);$/gm)) core.add(needed);
  }
  const bundle = (isCore) => scriptOf([...modules].filter(([name]) => core.has(name) === isCore));
  return { core: bundle(true), rest: bundle(false) };
}
