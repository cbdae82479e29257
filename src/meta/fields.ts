import type { Class } from '../define/declarations.js';
import { isCompiled } from '../load/files.js';
import { outlineOf } from '../load/outline.js';
import { locateFunction } from '../load/stack.js';
import { nameOf } from './kinds.js';
import { partsOf, statementsOf, textOf, type SyntaxNode } from './syntax.js';

// Inside these, `this` is something else.
const OWN_THIS = /^(Function(Expression|Declaration)|Class(Expression|Declaration)|(Method|Getter|Setter)Property)$/;

const isThis = (node: SyntaxNode, ...path: string[]): boolean => partsOf(node, ...path)[0]?.type === 'ThisExpression';

/** The `x` of `this.x = 1`, and of the `defineProperty(this, 'x', 1)` that a compiler makes of a field. */
function fieldSetBy(node: SyntaxNode): string | undefined {
  if (node.type === 'AssignmentExpression' && isThis(node, 'left', 'object')) return textOf(node, 'left', 'property');
  if (node.type !== 'CallExpression' || !isThis(node, 'arguments', 'expression')) return undefined;
  const isDefinition = /define_?property|publicField/i.test(JSON.stringify(node.callee));
  const [, key] = partsOf(node, 'arguments', 'expression');
  return isDefinition && key?.type === 'StringLiteral' ? textOf(key) : undefined;
}

function fieldsSetIn(tree: unknown): string[] {
  if (typeof tree !== 'object' || tree === null || OWN_THIS.test((tree as SyntaxNode).type)) return [];
  return [fieldSetBy(tree as SyntaxNode) ?? [], Object.values(tree).flatMap(fieldsSetIn)].flat();
}

function fieldsDeclaredBy(member: SyntaxNode): string[] {
  if (member.type === 'Constructor') return fieldsSetIn(member.body);
  return member.type === 'ClassProperty' && !member.isStatic ? [textOf(member, 'key') ?? []].flat() : [];
}

// Without `useDefineForClassFields`, a field that has no initial value is only in the source as it was written.
function fieldsAsWritten(Class: Class): string[] {
  const { file, line = 0 } = locateFunction(Class) ?? {};
  const classes = file !== undefined && isCompiled(file) ? outlineOf(file).classes : [];
  const outline = classes.findLast((one) => one.name === nameOf(Class) && one.line <= line && line <= one.endLine);
  const fields = outline?.members.filter((member) => member.kind === 'field' && !member.static) ?? [];
  return fields.map(({ name }) => name).filter((name) => !name.startsWith('#'));
}

function readFields(Class: Class): string[] {
  const source = Function.prototype.toString.call(Class);
  if (/\{\s*\[native code\]\s*\}$/.test(source)) return [];
  const [written] = partsOf(statementsOf(`(${source})`, 'class.js')[0], 'expression', 'expression');
  const names =
    written?.type === 'ClassExpression'
      ? partsOf(written, 'body').flatMap(fieldsDeclaredBy)
      : fieldsSetIn(written?.body);
  // `this.save = this.save.bind(this)` and an assignment to a setter make no new attribute.
  return [...new Set([...fieldsAsWritten(Class), ...names])].filter((name) => !(name in (Class.prototype ?? {})));
}

const known = new WeakMap<Class, string[]>();

/** The public fields that this very class declares or its constructor sets. They are read from its source. */
export function writtenFieldsOf(Class: Class): string[] {
  if (!known.has(Class)) known.set(Class, readFields(Class));
  return known.get(Class)!;
}
