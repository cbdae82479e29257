import { LOADER } from '../compiled.js';
import type { Node } from './node.js';
import type { Source } from './rewrite.js';

// The metadata of `emitDecoratorMetadata`. swc's own differs from tsc's in many cases, so it is turned off, and each
// decorated member gets one more decorator from here.

const { stringify } = JSON;

const KINDS: Record<string, string> = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
  bigint: 'BigInt',
  symbol: 'Symbol',
  void: 'undefined',
  undefined: 'undefined',
  null: 'undefined',
  never: 'undefined',
  StringLiteral: 'String',
  TemplateLiteral: 'String',
  NumericLiteral: 'Number',
  BooleanLiteral: 'Boolean',
  BigIntLiteral: 'BigInt',
  TsArrayType: 'Array',
  TsTupleType: 'Array',
  TsFunctionType: 'Function',
  TsConstructorType: 'Function',
  TsTypePredicate: 'Boolean',
};

const builtIn = (name = 'Object'): string => stringify(name);

/** Code for a type that has a name: `[specifier, ...path]` for an import, or else a function that reads it. */
function namedType({ syntax }: Source, typeName: Node): string {
  const path: string[] = [];
  let root = typeName;
  for (; root.left; root = root.left) path.unshift(root.right!.value);
  const [request, binding] = syntax.importOf(root) ?? [];
  if (!request || !binding) return `() => ${[root.value, ...path].join('.')}`;
  if (binding.isType) return builtIn();
  binding.mayBeType = true;
  return stringify([request.specifier, ...(binding.name === undefined ? [] : [binding.name]), ...path]);
}

/** Code for a `DesignType`. */
function designType(source: Source, node: Node | undefined): string {
  if (!node) return builtIn();
  if (node.type === 'TsTypeReference') return namedType(source, node.typeName!);
  if (node.type === 'TsTypeAnnotation' || node.type === 'TsParenthesizedType' || node.op === 'readonly')
    return designType(source, node.typeAnnotation);
  if (node.type !== 'TsUnionType' && node.type !== 'TsIntersectionType')
    return builtIn(KINDS[node.kind ?? node.literal?.type ?? node.type]);
  const ignored = source.job.settings.looseNulls ? ['never', 'null', 'undefined'] : ['never'];
  const members = node.types!.filter(({ kind }) => !ignored.includes(kind!));
  return `{ union: [${members.map((each) => designType(source, each)).join()}] }`;
}

function parameterType(source: Source, parameter: Node): string {
  const pattern = (parameter.pat ?? parameter.param)!;
  return designType(source, (pattern.left ?? pattern).typeAnnotation);
}

function metadataOf(source: Source, member: Node): string {
  const { params, returnType, async } = member.function ?? member;
  if (!params) return `type: ${designType(source, member.typeAnnotation)}`;
  const types = params.filter(({ pat }) => pat?.value !== 'this').map((each) => parameterType(source, each));
  const paramtypes = `paramtypes: [${types.join()}]`;
  if (member.type === 'Constructor') return paramtypes;
  if (member.kind === 'getter') return `type: ${designType(source, returnType)}, ${paramtypes}`;
  if (member.kind === 'setter') return `type: ${types[0]}, ${paramtypes}`;
  const returned = returnType ? designType(source, returnType) : builtIn(async ? 'Promise' : 'undefined');
  return `type: ${builtIn('Function')}, ${paramtypes}, returntype: ${returned}`;
}

/** Adds the metadata to the members of a class. It is the last decorator of each, so that it is applied first. */
export function addMetadata(source: Source, node: Node): void {
  for (const member of node.body) {
    const { params = [], decorators = node.decorators!, body } = member.function ?? member;
    if (!member.key || (member.type === 'Constructor' && !body)) continue;
    const last = [...decorators, ...params.flatMap((parameter) => parameter.decorators!)].at(-1);
    if (last) source.edits.after(last, ` @${LOADER}.metadata({ ${metadataOf(source, member)} }) `);
  }
}
