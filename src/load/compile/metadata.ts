import { ITEMS, LOADER, type DesignType } from '../compiled.js';
import type { Node } from './node.js';
import { TypeReader } from './read-types.js';
import type { Source } from './rewrite.js';
import { HOLDER, inNamespaces, namesOf, TypeScope, TYPE } from './type-scopes.js';

// The metadata of `emitDecoratorMetadata`. swc's own differs from tsc's in many cases, so it is turned off, and each
// decorated member gets one more decorator from here.

const { stringify } = JSON;

function parameterType(reader: TypeReader, { pat, param }: Node): DesignType {
  const pattern = (pat ?? param)!;
  const type = (pattern.left ?? pattern).typeAnnotation;
  if (pattern.type !== 'RestElement') return reader.read(type);
  const list = type?.typeAnnotation;
  return reader.read(
    list?.elemType ?? (list?.typeParams?.params?.length === 1 ? list.typeParams.params[0] : undefined),
  );
}

/** A design type as code, in which a local name is a function that reads it. */
function codeOf(type: DesignType | DesignType[]): string {
  if (Array.isArray(type)) return `[${type.map(codeOf).join()}]`;
  if (typeof type === 'string') return stringify(type);
  if ('union' in type) return `{ union: ${codeOf(type.union)} }`;
  if (!('local' in type)) return stringify(type);
  return `{ local: () => ${type.local}${type.otherwise ? `, otherwise: ${codeOf(type.otherwise)}` : ''} }`;
}

function metadataOf(reader: TypeReader, owner: Node, member: Node): Record<string, DesignType | DesignType[]> {
  const { params, returnType, async, generator } = member.function ?? member;
  const parametersOf = (given: Node[]): DesignType[] =>
    given.filter(({ pat }) => pat?.value !== 'this').map((each) => parameterType(reader, each));
  if (!params) return { type: reader.read(member.typeAnnotation) };
  if (member.type === 'Constructor') return { paramtypes: parametersOf(params) };
  if (member.kind === 'method') {
    const returntype = returnType ? reader.read(returnType) : async && !generator ? 'Promise' : 'undefined';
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
  let reader: TypeReader | undefined;
  for (const member of node.body) {
    const { params = [], decorators = node.decorators!, body } = member.function ?? member;
    if (!member.key || (member.type === 'Constructor' && !body)) continue;
    const last = [...decorators, ...params.flatMap((parameter) => parameter.decorators!)].at(-1);
    if (!last) continue;
    reader ??= new TypeReader(source, TypeScope.ofClass(source, node));
    const entries = Object.entries(metadataOf(reader, node, member)).map(([key, type]) => `${key}: ${codeOf(type)}`);
    source.edits.after(last, ` @${LOADER}.metadata({ ${entries.join()} }) `);
  }
}

/** What each exported name, and each `Namespace.Name`, is as a type, for the metadata of the files that import it. */
export function exportedDesignTypes(source: Source): Record<string, DesignType> {
  const scope = TypeScope.ofFile(source);
  const reader = new TypeReader(source, scope);
  const entriesOf = (name: string, path: string[]): [string, DesignType | undefined][] => {
    const found = scope.find(path, TYPE);
    const inner = new Set(inNamespaces(scope.find(path, HOLDER)?.declarations ?? []).flatMap(namesOf));
    return [
      [name, found && reader.orHeldClass(path, reader.exported(found))],
      [`${name}.${ITEMS}`, reader.items(path)],
      ...[...inner].flatMap((member) => entriesOf(`${name}.${member}`, [...path, member])),
    ];
  };
  const { exports, types } = source.syntax;
  const locals = [...types, ...Array.from(exports, ([name, { value }]) => [name, value] as const)];
  const entries = locals.flatMap(([name, local]) => entriesOf(name, [local]));
  return Object.fromEntries(entries.filter((entry): entry is [string, DesignType] => entry[1] !== undefined));
}
