import { LOADER, type DesignType } from '../compiled.js';
import type { Node } from './node.js';
import type { Source } from './rewrite.js';

// The metadata of `emitDecoratorMetadata`. swc's own differs from tsc's in many cases, so it is turned off, and each
// decorated member gets one more decorator from here.

const { stringify } = JSON;

const GLOBALS: Record<string, string> = {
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

const isCallable = (members: Node[] = []): boolean => members.some(({ type }) => type === 'TsCallSignatureDeclaration');

function enumType(members: Node[]): string | undefined {
  const kinds = members.map(({ init }) => (!init || init.argument ? 'Number' : GLOBALS[init.type]));
  if (kinds.includes(undefined)) return undefined;
  return new Set(kinds).size > 1 ? 'Object' : (kinds[0] ?? 'Number');
}

/** Finds out from a file's declarations what tsc's checker would say of its types. */
class TypeReader {
  /** The aliases that are being followed. Behind an alias, tsc asks only what kind of type it is. */
  readonly #aliases: Node[] = [];

  constructor(
    private readonly source: Source,
    private readonly typeParameters: Node[] = [],
  ) {}

  read(node: Node | null | undefined): DesignType {
    if (!node) return 'Object';
    const { type, kind, op, literal } = node;
    const isInAlias = this.#aliases.length > 0;
    if (type === 'TsTypeReference') return this.#named(node.typeName!);
    if (type === 'TsTypeAnnotation' || type === 'TsParenthesizedType' || op === 'readonly')
      return this.read(node.typeAnnotation);
    if (type === 'TsTypePredicate' && node.asserts) return 'undefined';
    if (type === 'TsConditionalType') return this.#union([node.trueType!, node.falseType!]);
    if (type === 'TsUnionType' || (type === 'TsIntersectionType' && !isInAlias)) return this.#union(node.types!);
    // A branded type, such as `string & Brand`.
    if (type === 'TsIntersectionType')
      return node.types!.map((each) => this.read(each)).find((each) => each !== 'Object') ?? 'Object';
    if (isInAlias && type === 'TsTypeLiteral' && isCallable(node.members)) return 'Function';
    return GLOBALS[kind ?? literal?.type ?? type] ?? 'Object';
  }

  /** The type that a top-level name declares: `'class'`, or `undefined` if only its value can tell. */
  declared(name: string): DesignType | undefined {
    const declarations = this.source.syntax.declarations.get(name) ?? [];
    const of = (type: string): Node[] => declarations.filter((each) => each.type.startsWith(type));
    if (of('Class').length > 0) return 'class';
    if (of('TsEnum').length > 0) return enumType(of('TsEnum').flatMap(({ members }) => members!));
    if (of('TsInterface').length > 0)
      return of('TsInterface').some(({ body }) => isCallable((body as unknown as Node).body)) ? 'Function' : 'Object';
    const [alias] = of('TsTypeAlias');
    return alias && this.#behindAlias(alias, alias.typeAnnotation);
  }

  #behindAlias(alias: Node, node: Node | null | undefined): DesignType {
    if (this.#aliases.includes(alias)) return 'Object';
    this.#aliases.push(alias);
    const type = this.read(node);
    this.#aliases.pop();
    return type;
  }

  #union(types: Node[]): DesignType {
    const ignored = this.source.job.settings.looseNulls ? ['never', 'null', 'undefined'] : ['never'];
    return { union: types.filter(({ kind }) => !ignored.includes(kind!)).map((each) => this.read(each)) };
  }

  #named(typeName: Node): DesignType {
    const members: string[] = [];
    let root = typeName;
    for (; root.left; root = root.left) members.unshift(root.right!.value);
    const isInAlias = this.#aliases.length > 0;
    const parameter = this.typeParameters.findLast(({ name }) => name!.value === root.value);
    if (parameter) return this.#behindAlias(parameter, parameter.constraint);
    const [request, binding] = this.source.syntax.importOf(root) ?? [];
    if (request && binding) {
      if (!isInAlias) binding.mayBeType = true;
      const path = binding.name === undefined ? members : [binding.name, ...members];
      return {
        from: request.specifier,
        path,
        ...(isInAlias ? { ifClass: 'Object' } : binding.isType && { ifClass: 'Function' }),
      };
    }
    const declared = this.declared(root.value);
    const isEnumMember = members.length === 1 && (declared === 'String' || declared === 'Number');
    if (declared !== undefined && declared !== 'class' && (members.length === 0 || isEnumMember)) return declared;
    if (declared === undefined && root.value === 'ReadonlyArray') return 'Array';
    if (isInAlias) return root.value === 'Array' || root.value === 'Function' ? root.value : 'Object';
    return { local: [root.value, ...members].join('.') };
  }

  parameter({ pat, param }: Node): DesignType {
    const pattern = (pat ?? param)!;
    const type = (pattern.left ?? pattern).typeAnnotation;
    if (pattern.type !== 'RestElement') return this.read(type);
    const list = type?.typeAnnotation;
    return this.read(
      list?.elemType ?? (list?.typeParams?.params?.length === 1 ? list.typeParams.params[0] : undefined),
    );
  }
}

/** A design type as code, in which a local name is a function that reads it. */
function codeOf(type: DesignType | DesignType[]): string {
  if (Array.isArray(type)) return `[${type.map(codeOf).join()}]`;
  if (typeof type === 'string' || 'from' in type) return stringify(type);
  return 'union' in type ? `{ union: ${codeOf(type.union)} }` : `{ local: () => ${type.local} }`;
}

function metadataOf(source: Source, owner: Node, member: Node): Record<string, DesignType | DesignType[]> {
  const { params, returnType, async } = member.function ?? member;
  const reader = new TypeReader(source, owner.typeParams?.parameters);
  const parametersOf = (given: Node[]): DesignType[] =>
    given.filter(({ pat }) => pat?.value !== 'this').map((each) => reader.parameter(each));
  if (!params) return { type: reader.read(member.typeAnnotation) };
  if (member.type === 'Constructor') return { paramtypes: parametersOf(params) };
  if (member.kind === 'method') {
    const returntype = returnType ? reader.read(returnType) : async ? 'Promise' : 'undefined';
    return { type: 'Function', paramtypes: parametersOf(params), returntype };
  }
  const pair = owner.body.filter(
    ({ key, isStatic }) => key?.value === member.key!.value && isStatic === member.isStatic,
  );
  const [getter, setter] = ['getter', 'setter'].map((wanted) => pair.find(({ kind }) => kind === wanted)?.function);
  const paramtypes = parametersOf(setter?.params ?? []);
  return {
    type: setter?.params![0]?.pat!.typeAnnotation ? paramtypes[0]! : reader.read(getter?.returnType),
    paramtypes,
  };
}

/** Adds the metadata to the members of a class. It is the last decorator of each, so that it is applied first. */
export function addMetadata(source: Source, node: Node): void {
  for (const member of node.body) {
    const { params = [], decorators = node.decorators!, body } = member.function ?? member;
    if (!member.key || (member.type === 'Constructor' && !body)) continue;
    const last = [...decorators, ...params.flatMap((parameter) => parameter.decorators!)].at(-1);
    if (!last) continue;
    const entries = Object.entries(metadataOf(source, node, member)).map(([key, type]) => `${key}: ${codeOf(type)}`);
    source.edits.after(last, ` @${LOADER}.metadata({ ${entries.join()} }) `);
  }
}

/** What each exported name is as a type, for the metadata of the files that import it. */
export function exportedDesignTypes(source: Source): Record<string, DesignType> {
  const { exports, types } = source.syntax;
  const locals = [...types, ...Array.from(exports, ([name, { value }]) => [name, value] as const)];
  return Object.fromEntries(locals.map(([name, local]) => [name, new TypeReader(source).declared(local)!]));
}
