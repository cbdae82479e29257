import { declaredBy, type Node } from './node.js';
import type { Source } from './rewrite.js';

/** The declarations of a name, and the scope that has them. */
export interface Found {
  declarations: Node[];
  scope: TypeScope;
}

/** What a name must be declared as: a type, a holder of types, or a constant. */
export const TYPE = /^(?:Class|TsEnum|TsInterface|TsTypeAlias|TsTypeParameter)/;
export const HOLDER = /^Ts(?:Enum|Module|Namespace)/;
export const VALUE = /^(?:Variable|TsEnum)/;

/** The parts of `a.b.c`, as a type or as an expression. */
export function partsOf(node: Node): Node[] {
  const holder = node.left ?? node.object;
  return holder ? [...partsOf(holder), (node.right ?? node.property)!] : [node];
}

export const pathOf = (node: Node): string[] => partsOf(node).map(({ value }) => value);
export const bare = (node: Node): Node => (node.type === 'TsParenthesizedType' ? bare(node.typeAnnotation!) : node);

export function membersOf(node: Node): Node[] {
  if (node.type === 'TsTypeAliasDeclaration') return membersOf(node.typeAnnotation!);
  return (
    node.members ?? (node.type === 'TsInterfaceDeclaration' ? (node.body as unknown as Node).body : node.body) ?? []
  );
}

export function namesOf(node: Node): string[] {
  if (node.type === 'TsTypeParameter') return [node.name!.value];
  return node.type.endsWith('Declaration') ? declaredBy(node).map(({ value }) => value) : [];
}

/** The statements in the namespaces among these declarations, without their `export`. */
export function inNamespaces(declarations: Node[]): Node[] {
  return declarations.flatMap(({ type, body }) => {
    const inner =
      type === 'TsModuleDeclaration' || type === 'TsNamespaceDeclaration' ? (body as unknown as Node) : null;
    if (!inner) return [];
    return inner.type === 'TsModuleBlock' ? inner.body.map((each) => each.declaration ?? each) : [inner];
  });
}

/** The declarations that a type can name at some place in a file. */
export class TypeScope {
  private constructor(
    private readonly declarationsOf: (name: string) => Node[],
    private readonly outer?: TypeScope,
  ) {}

  static ofFile({ syntax }: Source): TypeScope {
    return new TypeScope((name) => syntax.declarations.get(name) ?? []);
  }

  /** The scope of a class's members. */
  static ofClass(source: Source, owner: Node): TypeScope {
    const around: Node[] = [];
    const isTopLevel = source.syntax.declarations.get(owner.identifier?.value ?? '')?.includes(owner);
    if (isTopLevel) return TypeScope.ofFile(source).with(owner.typeParams?.parameters ?? []);
    source.tree.walk(['class'], (node) => {
      const isAround = !node.span || (node.span.start < owner.span.end && owner.span.end <= node.span.end);
      if (isAround) around.push(node);
      return isAround && node !== owner;
    });
    return around.reduce((scope, node) => {
      const { typeParams, typeParameters, params = [] } = node.function ?? node;
      // In a mixin such as `<T>(T: Class<T>)`, tsc takes the type `T` for the class that is passed.
      const values = params.map((each) => (each.pat ?? each).value);
      const parameters =
        (typeParameters ?? typeParams)?.parameters?.filter(({ name }) => !values.includes(name!.value)) ?? [];
      const statements = [node.stmts, node.consequent].filter((each) => Array.isArray(each)).flat();
      return scope.with([...parameters, ...inNamespaces([node]), ...statements]);
    }, TypeScope.ofFile(source));
  }

  with(nodes: Node[]): TypeScope {
    return nodes.length === 0
      ? this
      : new TypeScope((name) => nodes.filter((node) => namesOf(node).includes(name)), this);
  }

  /** The declarator of a variable that is declared beside a type of the same name. */
  variableOfType(path: string[]): Node | undefined {
    const beside = this.find(path, TYPE)?.scope.declarationsOf(path.at(-1)!);
    return beside?.flatMap(({ declarations = [] }) => declarations).find(({ id }) => id!.value === path.at(-1));
  }

  /** Finds `A`, or `A.B.C` through namespaces. */
  find([name, ...members]: string[], kind: RegExp): Found | undefined {
    const wanted = members.length > 0 ? HOLDER : kind;
    const declarations = this.declarationsOf(name!).filter(({ type }) => wanted.test(type));
    if (declarations.length === 0) return this.outer?.find([name!, ...members], kind);
    if (members.length === 0) return { declarations, scope: this };
    const inner = inNamespaces(declarations);
    return inner.some((node) => namesOf(node).includes(members[0]!)) ? this.with(inner).find(members, kind) : undefined;
  }
}
