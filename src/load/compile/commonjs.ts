import { LOADER } from '../compiled.js';
import { readExport, removeExportKeywords } from './exports.js';
import type { Linked } from './imports.js';
import { declaredBy, unwrapped, type Node } from './node.js';
import type { Source } from './rewrite.js';

// A file with module syntax that runs as CommonJS is compiled as tsc does it: each import is a `require` at its own
// place, and each export is a plain property of `exports`.

const { stringify } = JSON;

/** Our name for `exports`, which the file cannot hide. */
const EXPORTS = 'exports$';
const HOISTED = `${LOADER}$exports`;
const IMPORT_MARK = /\$mport\.require\((\d+)\);/g;
const ANONYMOUS = /^(?:ArrowFunction|Function|Class)Expression$/;

const member = (name: string): string => `${EXPORTS}[${stringify(name)}]`;

/** Code for an edit that reads a variable, which `moveToExports` may take away. */
export function readVariable({ syntax }: Source, { id }: Node, path: string[]): string {
  const name = path.join('.');
  const isExported = syntax.exports.get(name)?.ctxt === id!.ctxt;
  return isExported ? `typeof ${EXPORTS} === 'undefined' ? ${name} : ${member(name)}` : name;
}

/** Babel, and tsc when it emits ES modules, run all imports before any other statement. */
function hoistsImports({ isTypeScript, job: { settings } }: Source): boolean {
  return !isTypeScript || settings.babelModules === true || settings.hoistsImports === true;
}

function isWrite(node: Node, parent: Node): boolean {
  if (parent.left === node) return parent.type !== 'BinaryExpression';
  return /^(?:UpdateExpression|RestElement)$|Pattern/.test(parent.type);
}

/** tsc keeps no variable for `export const a`. The file itself reads `exports.a`, and so sees a stub. */
function moveToExports({ tree, edits }: Source, statements: Node[], variables: Node[]): void {
  for (const { span, declaration } of statements) {
    const { declarations } = declaration!;
    // The comma makes it an expression even if it starts with a pattern.
    edits.replace({ start: declaration!.span.start, end: declarations![0]!.span.start }, '');
    edits.before(span.start, '0,');
    edits.after(span.end, ';');
    for (const { id, init } of declarations!) {
      const type = id!.typeAnnotation?.span;
      if (type) edits.replace({ start: Math.min(id!.span.end, type.start), end: type.end }, '');
      const value = init && unwrapped(init);
      if (id!.type !== 'Identifier' || !value || !ANONYMOUS.test(value.type) || value.decorators?.length) continue;
      // The function is named after the property.
      edits.before(value, `{ ${id!.value}: `);
      edits.after(value, ` }.${id!.value}`);
    }
  }
  const startsOf = new Map<number, string>();
  const names = variables.map(({ value }) => value);
  tree.walk(names, ({ type, span, expression }) => {
    if (type === 'ExpressionStatement') startsOf.set(span.start, type);
    if (type === 'Decorator') startsOf.set(expression!.span.start, type);
  });
  tree.referencesTo(variables, (node, parent) => {
    if (parent.type === 'TsModuleDeclaration') return;
    const read = `${EXPORTS}.${node.value}`;
    const starts = startsOf.get(node.span.start);
    const isCalled = parent.tag === node || (parent.callee === node && parent.type === 'CallExpression');
    const isShorthand = parent.type === 'ObjectExpression' || parent.key === node;
    // A call must get no `this`. At the start of a statement, a parenthesis would continue the line before.
    if (isCalled && starts !== 'Decorator') edits.replace(node, `${starts ? '0,' : ''}(0, ${read})`);
    else edits.replace(node, isShorthand ? `${node.value}: ${read}` : read);
  });
}

/** The `export const`, `let` and `var` statements whose variables can be moved to `exports`. */
function movableStatements({ tree, syntax, job }: Source): Map<Node, Node[]> {
  const movable = new Map<Node, Node[]>();
  for (const statement of job.settings.babelModules ? [] : tree.program.body) {
    const { declaration } = statement;
    if (!declaration?.declarations || declaration.declare) continue;
    const variables = declaredBy(declaration);
    let declarators = 0;
    // A `var` may be declared again.
    if (declaration.kind === 'var')
      tree.referencesTo(variables, (node, parent) => void (parent.id === node && declarators++));
    if (declarators <= declaration.declarations.length && variables.every(({ value }) => syntax.exports.has(value)))
      movable.set(statement, variables);
  }
  return movable;
}

/** Edits the source, and returns code to put after it: a function that makes the exports that tsc hoists. */
export function prepareCommonJs(source: Source): string {
  const { tree, edits, syntax } = source;
  const movable = movableStatements(source);
  const moved = new Set([...movable.values()].flat().map(({ value }) => value));
  const hoisted: string[] = [];
  for (const [name, id] of syntax.exports) {
    if (name === id.value && moved.has(name)) continue;
    const read = moved.has(id.value) ? member(id.value) : readExport(id.value);
    const declarations = syntax.declarationsOf(id.value);
    const isVariable = declarations.length === 0 || declarations.some(({ kind }) => kind === 'let' || kind === 'var');
    let isLive = declarations.length === 0;
    if (isVariable) tree.referencesTo([id as Node], (node, parent) => void (isLive ||= isWrite(node, parent)));
    if (isLive) {
      hoisted.push(`${LOADER}.exportLive(${stringify(name)}, () => ${read})`);
    } else if (declarations.some(({ type }) => type.startsWith('Function'))) {
      hoisted.push(`${member(name)} = ${read}`);
    } else {
      for (const declaration of declarations) edits.after(declaration, `;${member(name)} = ${read};`);
    }
  }
  if (!hoistsImports(source))
    syntax.requests.forEach(({ node }, index) => edits.before(node, `${LOADER}.require(${index});`));
  removeExportKeywords(source);
  if (movable.size > 0) moveToExports(source, [...movable.keys()], [...movable.values()].flat());
  return `\n;function ${HOISTED}(){${hoisted.join(';')}}`;
}

/** The names that tsc sets to `undefined` first. That fixes their order. */
function namesToDeclare({ syntax }: Source): string[] {
  return [...syntax.exportedNames].filter((name) => {
    const id = syntax.exports.get(name);
    const declarations = id ? syntax.declarationsOf(id.value) : [];
    const isAssignedDirectly = ({ type }: Node): boolean => /^(?:Function|ClassExpression|ExportDefault)/.test(type);
    return (id || !syntax.types.has(name)) && !declarations.some(isAssignedDirectly);
  });
}

/** The statements of the module's function, with what comes before the file's own on their first line. */
export function commonJsCode(source: Source, linked: Linked[], helpers: string, body: string): string {
  const load = ({ variable }: Linked, at: number): string =>
    `${variable ? `${variable}=` : ''}${LOADER}.require(${at});`;
  const placed = new Map(linked.map((each, at) => [each.index, load(each, at)]));
  const first = linked.map((each, at) => (each.index === undefined || hoistsImports(source) ? load(each, at) : ''));
  const declared = linked.flatMap(({ variable }) => variable ?? []);
  const isReplaced = source.tree.program.body.some(({ type }) => type === 'TsExportAssignment');
  const head = [
    `var ${[`${EXPORTS}=exports`, ...declared].join()};${helpers}`,
    isReplaced || !source.syntax.isPresent ? '' : `${LOADER}.declare(${stringify(namesToDeclare(source))});`,
    // The block lets the file declare `require` or `__dirname` itself.
    `{${HOISTED}();`,
    ...source.prologue.map((statement) => `${statement};`),
    ...first,
  ];
  return `${head.join('')}\n${body.replaceAll(IMPORT_MARK, (_, index) => placed.get(Number(index)) ?? ';')}\n}`;
}
