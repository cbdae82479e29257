import { LOADER } from '../compiled.js';

/** A range of the source. swc counts in bytes, from 1, and `end` is the position after the last byte. */
export interface Span {
  start: number;
  end: number;
}

/** A node of swc's syntax tree, with the fields that we read. Which of them it has depends on its `type`. */
export interface Node {
  type: string;
  span: Span;
  value: string;
  /** The scope that an identifier is declared in. Two identifiers with the same `value` and `ctxt` are one variable. */
  ctxt?: number;
  kind?: string;
  op?: string;
  phase?: string;
  operator?: string;
  accessibility?: string | null;
  spread?: Span | null;
  body: Node[];
  /** In a function's body this is only a number, until `Tree.walk` enters it. */
  stmts?: Node[] | number;
  specifiers: Node[];
  local: Node;
  arguments?: { spread: Span | null; expression: Node }[] | null;
  elements?: (Node | null)[];
  quasis?: { cooked: string | null }[];
  declarations?: Node[];
  decorators?: Node[];
  expressions?: Node[];
  extends?: Node[];
  members?: Node[];
  parameters?: Node[];
  params?: Node[];
  properties?: Node[];
  types?: Node[];
  base?: Node;
  alternate?: Node;
  argument?: Node;
  callee?: Node;
  constraint?: Node;
  consequent?: Node;
  decl?: Node;
  declaration?: Node;
  elemType?: Node;
  exported?: Node;
  expression?: Node;
  exprName?: Node;
  falseType?: Node;
  function?: Node;
  id?: Node;
  identifier?: Node;
  imported?: Node;
  indexType?: Node;
  init?: Node;
  key?: Node;
  left?: Node;
  literal?: Node;
  moduleRef?: Node;
  name?: Node;
  object?: Node;
  objectType?: Node;
  orig?: Node;
  param?: Node;
  pat?: Node;
  property?: Node;
  returnType?: Node;
  right?: Node;
  source?: Node;
  superClass?: Node;
  tag?: Node;
  template?: Node;
  trueType?: Node;
  test?: Node;
  typeAnnotation?: Node;
  typeName?: Node;
  typeParameters?: Node;
  typeParams?: Node;
  with?: Node;
  asserts?: boolean;
  async?: boolean;
  await?: boolean;
  declare?: boolean;
  generator?: boolean;
  isAbstract?: boolean;
  isAwait?: boolean;
  isConst?: boolean;
  isExport?: boolean;
  isOptional?: boolean;
  isStatic?: boolean;
  isTypeOnly?: boolean;
  optional?: boolean;
  typeOnly?: boolean;
}

const UNDECLARED = 1;
const WRAPPERS = /^(?:ParenthesisExpression|Ts(?:As|Satisfies|NonNull)Expression|Ts(?:Type|Const)Assertion)$/;

/** Whether a node is an identifier that the file does not declare. */
export function isGlobal({ type, ctxt }: Node): boolean {
  return type === 'Identifier' && ctxt === UNDECLARED;
}

/** An expression without the parentheses and type assertions around it. */
export function unwrapped(node: Node): Node {
  return WRAPPERS.test(node.type) ? unwrapped(node.expression!) : node;
}

/** The last name in `a`, `a.b` or `a.b(c)`. */
export function lastName(node: Node | undefined): string | undefined {
  if (!node || node.type === 'Identifier') return node?.value;
  return lastName(node.callee ?? node.property ?? node.expression);
}

/** The first node in `a`, `a.b` or `a[b].c`. */
export function rootOf(node: Node): Node {
  const bare = unwrapped(node);
  return bare.type === 'MemberExpression' ? rootOf(bare.object!) : bare;
}

/** The value of a string, or of a template with nothing computed in it. */
export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  return node?.type === 'TemplateLiteral' && node.quasis!.length === 1 ? node.quasis![0]!.cooked! : undefined;
}

/** Whether a node assigns to `module.exports`, or to a member of that or of `exports`. */
export function assignsExports({ type, left }: Node): boolean {
  if (type !== 'AssignmentExpression') return false;
  let member = unwrapped(left!);
  while (member.object && unwrapped(member.object).object) member = unwrapped(member.object);
  const root = rootOf(member);
  if (root === member || !isGlobal(root)) return false;
  return root.value === 'exports' || (root.value === 'module' && member.property!.value === 'exports');
}

/** The identifiers that a declaration, or a pattern in one, declares. */
export function declaredBy(node: Node | null | undefined): Node[] {
  if (!node || node.type === 'Identifier') return node ? [node] : [];
  if (node.type === 'KeyValuePatternProperty') return declaredBy(node.value as unknown as Node);
  const parts = node.declarations ?? node.elements ?? node.properties;
  return parts?.flatMap(declaredBy) ?? declaredBy(node.id ?? node.identifier ?? node.key ?? node.left ?? node.argument);
}

/** What replaces the word `import` in `import()` and in `import.meta`. */
export function inPlaceOfImport({ type }: Node): string {
  return type === 'Import' ? `${LOADER}.import` : LOADER;
}

export function isInside(inner: Node, { span }: { span: Span }): boolean {
  return span.start <= inner.span.start && inner.span.end <= span.end;
}
