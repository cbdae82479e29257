import { ModuleError } from '../../model/errors.js';
import { relativeToRoot } from '../root.js';
import { declaredBy, isGlobal, type Node } from './node.js';
import type { Source } from './rewrite.js';

// An ES module is compiled to a function, in which V8 accepts some code that it would refuse in a module.

function refuse({ job, tree }: Source, node: Node, problem: string): never {
  const [line, column] = tree.placeOf(node);
  throw new ModuleError(`${relativeToRoot(job.file)} does not compile: ${problem}`, { file: job.file, line, column });
}

/** Takes the callee of an `import()`, or a `new` expression. */
export function checkImportCall(source: Source, callee: Node, call: Node): void {
  if (callee.type === 'NewExpression') {
    let made = callee.callee!;
    while (made.object) made = made.object;
    if (made.callee?.type === 'Import') refuse(source, callee, 'Cannot use new with import');
    return;
  }
  const given = call.type === 'CallExpression' ? call.arguments! : [];
  if (callee.phase !== 'evaluation') refuse(source, callee, `import.${callee.phase}() is not supported`);
  if (given.length < 1 || given.length > 2 || given.some(({ spread }) => spread))
    refuse(source, callee, 'import() takes a specifier, and may take options');
}

function checkDeclarations(source: Source): void {
  const { tree, syntax } = source;
  const seen = new Map<string, boolean>();
  const declare = (id: Node, isVar: boolean): void => {
    if (seen.has(id.value) && !(isVar && seen.get(id.value)))
      refuse(source, id, `Identifier '${id.value}' has already been declared`);
    seen.set(id.value, isVar);
  };
  for (const { bindings } of syntax.requests)
    for (const { local, isType } of bindings) if (local && !isType && !source.isTypeScript) declare(local, false);
  for (const statement of tree.program.body) {
    const node = statement.declaration ?? statement.decl ?? statement;
    const isValue = node.declarations || (/^(?:Class|Function)/.test(node.type) && node.body);
    if (isValue && !node.declare) for (const id of declaredBy(node)) declare(id, node.kind === 'var');
  }
}

function checkExports(source: Source): void {
  const seen = new Set<string>();
  const add = (node: Node, name: string): void => {
    if (/\\ud[89a-f]/i.test(name)) refuse(source, node, 'Invalid module export name: contains unpaired surrogate');
    if (seen.has(name)) refuse(source, node, `Duplicate export of '${name}'`);
    seen.add(name);
  };
  const { tree } = source;
  for (const [index, statement] of tree.program.body.entries()) {
    const { type, declaration, specifiers, span } = statement;
    const next = tree.program.body[index + 1];
    if (next && specifiers && !/[;\n\r]/.test(tree.slice(span.end - 1, next.span.start)))
      refuse(source, next, 'Expected a semicolon');
    if (type.startsWith('ExportDefault')) add(statement, 'default');
    for (const id of declaredBy(declaration)) add(id, id.value);
    for (const each of type === 'ExportNamedDeclaration' ? specifiers : []) {
      const { orig, exported, name } = each;
      add(each, (exported ?? orig ?? name)!.value);
      if (!statement.source && (orig!.type !== 'Identifier' || isGlobal(orig!)))
        refuse(source, each, `Export '${orig!.value}' is not defined in module`);
    }
  }
}

function checkRequests(source: Source): void {
  for (const { node, bindings } of source.syntax.requests) {
    if (node.phase && node.phase !== 'evaluation') refuse(source, node, `import ${node.phase} is not supported`);
    const keys = node.with?.properties!.map(({ key }) => key!.value) ?? [];
    if (new Set(keys).size < keys.length) refuse(source, node.with!, 'Import attributes have a duplicate key');
    for (const { local } of bindings)
      if (local?.value === 'eval' || local?.value === 'arguments')
        refuse(source, local, 'Unexpected eval or arguments in strict mode');
  }
}

function checkTopLevel(source: Source): void {
  const visit = (node: Node, _parent: Node, topLevel: boolean): boolean => {
    if (!topLevel || node.type === 'ClassProperty' || node.type === 'StaticBlock') return false;
    if (node.type === 'ReturnStatement') refuse(source, node, 'Illegal return statement');
    if (node.type === 'YieldExpression' || (node.type === 'Identifier' && node.ctxt && node.value === 'yield'))
      refuse(source, node, 'Unexpected strict mode reserved word');
    if (node.kind === 'new.target') refuse(source, node, 'new.target expression is not allowed here');
    return true;
  };
  source.tree.walk(['return', 'yield', 'target'], visit);
}

/** Throws for what Node refuses before it runs an ES module. In TypeScript, a name may be both a type and a value. */
export function checkEsModule(source: Source): void {
  checkDeclarations(source);
  if (source.isTypeScript) return;
  checkExports(source);
  checkTopLevel(source);
  checkRequests(source);
}
