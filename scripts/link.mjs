// Joins tsc's output into one script. Each module in it is a function that runs when it is first needed, as in CommonJS,
// so V8 can keep the bytecode of all in one piece, and a run still pays only for the modules that it uses.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';
import { parseSync, Visitor } from 'rolldown/utils';

const OWN = 'own:';
const DEFAULT_IMPORT = /^import (\w+)(?:, (\{.*\}))? from ('node:.*');$/gm;

// Rolldown would copy all of `fs` for each `import fs from 'node:fs'`.
function requireDefault(_, name, others, from) {
  return `const ${name} = require(${from});${others ? ` import ${others} from ${from};` : ''}`;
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
    transform: (code) => code.replace(DEFAULT_IMPORT, requireDefault),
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

/** The text of the bundle: a function that returns the modules by name. */
export async function link(folder) {
  const modules = (await toCommonJs(folder)).map(
    ({ fileName, code }) => `${JSON.stringify(fileName)}(exports) {\n${redirect(fileName, inAscii(code))}\n}`,
  );
  const parameters = 'require, __filename, __dirname, $own, $ownLater, $importByNode';
  return `(function (${parameters}) {\n'use strict';\nreturn {\n${modules.join(',\n')}\n};\n})\n`;
}
