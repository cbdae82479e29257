import { ITEMS, type DesignType, type ImportedType } from '../compiled.js';
import { declarationAt, type Declared } from './declared.js';

/** The file whose metadata is being defined. */
export interface MetadataContext {
  file: string;
  /** The global object that its code sees. */
  realm: object;
  /** Reads what it has imported. */
  imported(specifier: string, name: string): unknown;
}

const FAILED = Symbol('failed');

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return FAILED;
  }
}

/** What a value is as a type: a class, an enum or a member of one. For anything else, the name is only a type. */
function typeOfValue(value: unknown): unknown {
  if (typeof value === 'function') return value;
  const isEnum = typeof value === 'object' && value !== null;
  const members = isEnum
    ? Object.entries(value).flatMap(([key, each]) => (Number.isNaN(Number(key)) ? [each] : []))
    : [value];
  const kinds = [...new Set(members.map((member) => typeof member))].join();
  return kinds === 'string' ? 'String' : kinds === 'number' ? 'Number' : 'Object';
}

function classFrom(read: () => unknown): Function | undefined {
  const value = attempt(read);
  return typeof value === 'function' && value.prototype ? value : undefined;
}

/** Where a type is written, and what its parameters stand for. */
interface TypeUse {
  file: string;
  args: unknown[];
  depth: number;
}

function importedType(type: ImportedType, use: TypeUse, context: MetadataContext): unknown {
  const [found, members] = declarationAt(type.from, use.file, type.path);
  const [name = '', ...keys] = type.path;
  const read = (): unknown => keys.reduce((owner, key) => Reflect.get(owner!, key), context.imported(type.from, name));
  const declaredAt = (path: string[]): DesignType | undefined =>
    typeof found === 'object' ? found.facts.designTypes?.[[found.name, ...path].join('.')] : undefined;
  // An enum that is built on imported members has only the kinds of those. Its value tells more, if it is imported.
  const declared = declaredAt(members) ?? (type.ifClass && declaredAt([...members, ITEMS]));
  if (declared && declared !== 'class') {
    const held = typeof declared === 'object' && 'local' in declared && !type.ifClass && classFrom(read);
    if (held) return held;
    const args = type.args?.map((each) => typeOf(each, use, context)) ?? [];
    return typeOf(declared, { file: (found as Declared).file, args, depth: use.depth + 1 }, context);
  }
  // A member of an enum.
  const holder = declaredAt(members.slice(0, -1));
  if (!declared && (holder === 'String' || holder === 'Number')) return holder;
  const isClass = declared === 'class';
  if (type.ifClass) return isClass ? type.ifClass : 'Object';
  if (isClass && (found as Declared).isType) return 'Function';
  const value = attempt(read);
  // In a cycle of CommonJS modules, a class may not be exported yet.
  return isClass && value === undefined ? 'undefined' : typeOfValue(value);
}

/** A class, or the name of a global. */
function typeOf(type: DesignType, use: TypeUse, context: MetadataContext): unknown {
  // Aliases in several files may refer to each other.
  if (use.depth > 20) return 'Object';
  if (typeof type === 'string') return type;
  if ('local' in type) {
    const { local, otherwise } = type;
    if (!otherwise) return typeOfValue(attempt(local as () => unknown));
    return (typeof local === 'function' && classFrom(local)) || typeOf(otherwise, use, context);
  }
  if ('from' in type) return importedType(type, use, context);
  const inner = (each: DesignType): unknown => typeOf(each, use, context);
  if ('parameter' in type) return use.args[type.parameter] ?? inner(type.otherwise);
  // A branded type, such as `string & Brand`.
  if ('intersection' in type) return type.intersection.map(inner).find((each) => each !== 'Object') ?? 'Object';
  const members = new Set(type.union.map(inner));
  return members.size > 1 ? 'Object' : ([...members][0] ?? 'undefined');
}

/** A legacy decorator that defines `design:type`, `design:paramtypes` and `design:returntype`. */
export function metadataDecorator(
  types: Record<string, DesignType | DesignType[]>,
  context: MetadataContext,
): Function {
  const realm = context.realm as typeof globalThis;
  const valueOf = (type: DesignType): unknown => {
    const found = typeOf(type, { file: context.file, args: [], depth: 0 }, context);
    return typeof found === 'string' ? Reflect.get(realm, found) : found;
  };
  const { metadata } = realm.Reflect as { metadata?(key: string, value: unknown): Function };
  const decorators = Object.entries(types).map(([key, type]) =>
    metadata?.(`design:${key}`, Array.isArray(type) ? realm.Array.from(type, valueOf) : valueOf(type)),
  );
  return (target: object, key?: PropertyKey): void => decorators.toReversed().forEach((each) => each?.(target, key));
}
