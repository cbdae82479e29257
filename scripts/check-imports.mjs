// Part of `npm run lint`: enforces the order of the folders in src/, and forbids import cycles. It counts type-only and
// lazy imports too; oxlint's own rules miss `require()`, `typeof import()` and a cycle through `import()`.
//   node scripts/check-imports.mjs [project folder]
import fs from 'node:fs';
import path from 'node:path';
import { parseSync, Visitor } from 'rolldown/utils';

/** A folder may import only from those before it. The files at the top of src/ come last. */
const LAYERS = `model load compare assert snapshot data mock dom define meta plan run report child
  compat plugins options coverage typecheck session loop init cli`.split(/\s+/);

/** The one folder of tests that has no folder in src/. */
const DOCS_TESTS = 'docs';

const root = process.argv[2] ?? path.join(import.meta.dirname, '..');

function importsOf(file) {
  const specifiers = [];
  const addSource = (node) => specifiers.push(node.source?.value);
  new Visitor({
    ImportDeclaration: addSource,
    ExportAllDeclaration: addSource,
    ExportNamedDeclaration: addSource,
    ImportExpression: addSource,
    TSImportType: addSource,
    CallExpression: (node) => node.callee.name === 'require' && specifiers.push(node.arguments[0]?.value),
  }).visit(parseSync(file, fs.readFileSync(path.join(root, 'src', file), 'utf8')).program);
  const files = specifiers
    .filter((specifier) => specifier?.startsWith('.'))
    .map((specifier) => path.posix.join(file, '..', specifier).replace(/js$/, 'ts'));
  return [...new Set(files)];
}

function layerOf(file) {
  return file.includes('/') ? LAYERS.indexOf(file.split('/')[0]) : LAYERS.length;
}

function upwardImports(graph) {
  return [...graph].flatMap(([file, imports]) =>
    imports
      .filter((imported) => layerOf(file) !== -1 && layerOf(imported) > layerOf(file))
      .map((imported) => `src/${file} imports src/${imported}, which is in a later layer.`),
  );
}

function cycles(graph) {
  const problems = [];
  const visited = new Set();
  const visit = (file, route) => {
    if (route.includes(file))
      problems.push(`Import cycle: ${[...route.slice(route.indexOf(file)), file].join(' -> ')}`);
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of graph.get(file) ?? []) visit(imported, [...route, file]);
  };
  for (const file of graph.keys()) visit(file, []);
  return problems;
}

function unknownFolders(parent, known) {
  return fs
    .readdirSync(path.join(root, parent), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !known.includes(entry.name))
    .map(({ name }) => `${parent}/${name} is not a layer. Add it to LAYERS in scripts/check-imports.mjs, or move it.`);
}

const files = fs
  .readdirSync(path.join(root, 'src'), { recursive: true })
  .filter((file) => /\.c?ts$/.test(file))
  .map((file) => file.replaceAll(path.sep, '/'));
const graph = new Map(files.map((file) => [file, importsOf(file)]));
const problems = [
  ...unknownFolders('src', LAYERS),
  ...unknownFolders('t/lib/TestsFor', [...LAYERS, DOCS_TESTS]),
  ...upwardImports(graph),
  ...cycles(graph),
];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
