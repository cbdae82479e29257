import { ITEMS, type DesignType, type ImportedType } from '../compiled.js';
import { readVariable } from './commonjs.js';
import { unwrapped, type Node } from './node.js';
import type { Source } from './rewrite.js';
import { bare, membersOf, partsOf, pathOf, TYPE, VALUE, type Found, type TypeScope } from './type-scopes.js';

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

/** The language's own types that are of the same kind as their first argument. */
const KEEPS_KIND = /^(?:NonNullable|Readonly|Required|Exclude|Extract|Uppercase|Lowercase|Capitalize|Uncapitalize)$/;

const NO_CLASS = /Literal$|^(?:Object|Array|Function|ArrowFunction)Expression$/;

const isPrimitive = (type: DesignType | undefined): boolean => type === 'String' || type === 'Number';

const isCallable = (node: Node): boolean => membersOf(node).some(({ type }) => type === 'TsCallSignatureDeclaration');

function withoutNulls(type: DesignType): DesignType {
  if (typeof type === 'string' || !('union' in type)) return type;
  return { union: type.union.filter((each) => each !== 'undefined').map(withoutNulls) };
}

function kindOfEnum(kinds: (DesignType | undefined)[]): DesignType | undefined {
  if (!kinds.every(isPrimitive)) return undefined;
  return new Set(kinds).size > 1 ? 'Object' : (kinds[0] ?? 'Number');
}

/** Finds out from a file's declarations what tsc's checker would say of its types. */
export class TypeReader {
  /**
   * `followed` are the declarations that led here. Behind an alias, tsc asks only what kind of type it is. `given` has
   * the arguments for their type parameters.
   */
  constructor(
    private readonly source: Source,
    private readonly scope: TypeScope,
    private readonly followed: Node[] = [],
    private readonly given = new Map<Node, DesignType>(),
  ) {}

  read(node: Node | null | undefined): DesignType {
    if (!node) return 'Object';
    const { type, kind, op, literal } = node;
    const isInAlias = this.followed.length > 0;
    if (type === 'TsTypeReference')
      return this.#named(node.typeName!, isInAlias ? node.typeParams?.params?.map((each) => this.read(each)) : []);
    if (type === 'TsTypeAnnotation' || type === 'TsParenthesizedType' || op === 'readonly')
      return this.read(node.typeAnnotation);
    if (type === 'TsTypePredicate' && node.asserts) return 'undefined';
    if (type === 'TsConditionalType') return this.#union([node.trueType!, node.falseType!]);
    if (type === 'TsUnionType' || (type === 'TsIntersectionType' && !isInAlias)) return this.#union(node.types!);
    return (isInAlias && this.#computed(node)) || (GLOBALS[kind ?? literal?.type ?? type] ?? 'Object');
  }

  /** The types that tsc looks into only behind an alias. */
  #computed(node: Node): DesignType | undefined {
    const { type, op } = node;
    if (type === 'TsIntersectionType') return { intersection: node.types!.map((each) => this.read(each)) };
    if (type === 'TsTypeLiteral' && isCallable(node)) return 'Function';
    if (type === 'TsConstructorType') return 'Object';
    if (type === 'TsTypeQuery') return this.#ofValue(node.exprName!);
    if (op === 'keyof') return this.#hasOnlyNames(bare(node.typeAnnotation!)) ? 'String' : 'Object';
    if (type !== 'TsIndexedAccessType') return undefined;
    const [{ exprName, typeName }, index] = [bare(node.objectType!), bare(node.indexType!)];
    if (exprName && !index.literal)
      return this.items(pathOf(exprName)) ?? this.#imported(exprName, [...pathOf(exprName), ITEMS]);
    const found = typeName && index.literal && this.scope.find(pathOf(typeName), TYPE);
    const field = found?.declarations.flatMap(membersOf).find(({ key }) => key?.value === index.literal!.value);
    if (!field || field.params || ((field.optional || field.isOptional) && !this.source.job.settings.looseNulls))
      return undefined;
    return this.#behind(field, found!.scope)?.read(field.typeAnnotation);
  }

  #hasOnlyNames({ typeName, exprName }: Node): boolean {
    const members = typeName && this.scope.find(pathOf(typeName), TYPE)?.declarations.flatMap(membersOf);
    return Boolean(typeName ?? exprName) && !members?.some(({ type }) => type === 'TsIndexSignature');
  }

  /** The kind of a constant expression, if the file shows it. */
  #ofValue(expression: Node): DesignType | undefined {
    const node = unwrapped(expression);
    const { type, operator } = node;
    if (type === 'UnaryExpression') return '+-~'.includes(operator!) ? 'Number' : undefined;
    if (type === 'BinaryExpression' && operator !== '+')
      return /^(?:[-/%&|^]|\*+|<<|>>>?)$/.test(operator!) ? 'Number' : undefined;
    if (type === 'BinaryExpression') {
      const sides = [node.left!, node.right!].map((side) => this.#ofValue(side));
      return sides.includes('String') ? 'String' : sides.every((side) => side === 'Number') ? 'Number' : undefined;
    }
    if (type === 'MemberExpression' || type === 'TsQualifiedName') {
      const imported = this.#imported(node);
      // `all.NAME` of a namespace import is not a member of an enum.
      return imported && imported.path.length > 1 ? imported : this.#ofEnum(pathOf(node).slice(0, -1));
    }
    if (type !== 'Identifier') return GLOBALS[type];
    const [reader, value] = this.#constant([node.value]) ?? [];
    return reader && reader.#ofValue(value!);
  }

  /** The value of a constant, and a reader for the place where it is written. */
  #constant(path: string[]): [TypeReader, Node] | undefined {
    const found = this.scope.find(path, VALUE);
    const variable = found?.declarations[0]!.declarations?.find(({ id }) => id!.value === path.at(-1));
    const reader = variable?.init && !variable.id!.typeAnnotation && this.#behind(variable, found!.scope);
    return reader ? [reader, unwrapped(variable.init!)] : undefined;
  }

  /** The kind of the items of a constant list or object, or of the members of an enum. */
  items(path: string[]): DesignType | undefined {
    const [reader, value] = this.#constant(path) ?? [];
    const isFrozen = value?.callee && pathOf(value.callee).join('.') === 'Object.freeze';
    const { elements, properties } = (isFrozen ? unwrapped(value.arguments![0]?.expression ?? value) : value) ?? {};
    const found = this.scope.find(path, /^TsEnum/);
    const kinds = (elements ?? properties)?.map((item) => {
      const held =
        item?.expression ?? (item?.type === 'KeyValueProperty' ? (item.value as unknown as Node) : undefined);
      return (held && (item!.spread ? reader!.items(pathOf(held)) : reader!.#ofValue(held))) ?? 'Object';
    });
    const union = kinds ?? (found && this.#kindsIn(found).map((kind) => kind ?? 'Object'));
    return union?.length ? { union: [...new Set(union)] } : undefined;
  }

  /** The kind of all the members of an enum, if they have the same. */
  #ofEnum(path: string[]): DesignType | undefined {
    const found = this.scope.find(path, /^TsEnum/);
    const kind = found && this.declared(found);
    return isPrimitive(kind) ? kind : undefined;
  }

  /** The kind of each member of an enum. */
  #kindsIn({ declarations, scope }: Found): (DesignType | undefined)[] {
    const reader = this.#behind(declarations[0]!, scope);
    const members = declarations.flatMap(membersOf);
    const own = [...declarations, ...members].map(({ id }) => id!.value);
    const isCopy = (init: Node): boolean => /^(?:Identifier|Member)/.test(init.type) && own.includes(pathOf(init)[0]!);
    return members.flatMap(({ init }) => (!init ? 'Number' : isCopy(init) ? [] : [reader && reader.#ofValue(init)]));
  }

  /** The type that some declarations give a name: `'class'`, or `undefined` if only its value can tell. */
  declared(found: Found, args: DesignType[] = []): DesignType | undefined {
    const { declarations, scope } = found;
    const first = declarations[0]!;
    if (declarations.some(({ type }) => type.startsWith('Class'))) return 'class';
    if (first.type === 'TsEnumDeclaration') return kindOfEnum(this.#kindsIn(found));
    const parameters = first.typeParams?.parameters ?? [];
    const given = new Map(parameters.slice(0, args.length).map((each, index) => [each, args[index]!]));
    const reader = this.#behind(first, scope.with(parameters), given);
    if (!reader) return 'Object';
    if (first.type === 'TsTypeAliasDeclaration') return reader.read(first.typeAnnotation);
    if (first.type === 'TsTypeParameter') return this.given.get(first) ?? reader.read(first.constraint);
    const parents = declarations.flatMap((each) => each.extends ?? []).map(({ expression }) => expression!);
    const inheritsCall = parents.some((parent) => parent.value !== 'Function' && reader.#named(parent) === 'Function');
    return inheritsCall || declarations.some(isCallable) ? 'Function' : 'Object';
  }

  /** The same for other files, which supply the arguments of a generic alias. */
  exported(found: Found): DesignType | undefined {
    const parameters = found.declarations[0]!.typeParams?.parameters ?? [];
    const scope = found.scope.with(parameters);
    const bound = (each: Node): DesignType => this.declared({ declarations: [each], scope })!;
    return this.declared(
      found,
      parameters.map((each, parameter) => ({ parameter, otherwise: bound(each) })),
    );
  }

  /** Where a variable with the name of a type holds a class, tsc takes that class. */
  orHeldClass(path: string[], type: DesignType | undefined): DesignType | undefined {
    const variable = type && this.followed.length === 0 && this.scope.variableOfType(path);
    if (!variable || (variable.init && NO_CLASS.test(unwrapped(variable.init).type))) return type;
    return { local: readVariable(this.source, variable, path), otherwise: type };
  }

  /** A reader for what a declaration says, unless that refers to itself. */
  #behind(declaration: Node, scope: TypeScope, given?: Map<Node, DesignType>): TypeReader | undefined {
    if (this.followed.includes(declaration)) return undefined;
    return new TypeReader(this.source, scope, [...this.followed, declaration], given);
  }

  #union(types: Node[]): DesignType {
    const ignored = this.source.job.settings.looseNulls ? ['never', 'null', 'undefined'] : ['never'];
    return { union: types.filter(({ kind }) => !ignored.includes(kind!)).map((each) => this.read(each)) };
  }

  #imported(name: Node, [, ...members] = pathOf(name), args: DesignType[] = []): ImportedType | undefined {
    const { syntax } = this.source;
    const root = partsOf(name)[0]!;
    const binding = syntax.importOf(root)?.[1];
    if (!binding) return undefined;
    const isInAlias = this.followed.length > 0;
    if (!isInAlias) binding.mayBeType = true;
    return {
      ...syntax.importedPath(root, members)!,
      ...(args.length > 0 && { args }),
      ...(isInAlias ? { ifClass: 'Object' } : binding.isType && { ifClass: 'Function' }),
    };
  }

  #named(name: Node, args: DesignType[] = []): DesignType {
    const path = pathOf(name);
    const found = this.scope.find(path, TYPE);
    const declared = found
      ? this.declared(found, args)
      : (this.#imported(name, path, args) ?? this.#ofEnum(path.slice(0, -1)));
    if (declared !== undefined && declared !== 'class') return found ? this.orHeldClass(path, declared)! : declared;
    const global = found ? '' : path.join('.');
    if (global === 'ReadonlyArray') return 'Array';
    if (this.followed.length === 0) return { local: path.join('.') };
    if (found && !declared) return this.items(path) ?? 'Object';
    if (args[0] && KEEPS_KIND.test(global)) return global === 'NonNullable' ? withoutNulls(args[0]) : args[0];
    return global === 'Array' || global === 'Function' ? global : 'Object';
  }
}
