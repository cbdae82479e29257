import type { DesignType } from '../compiled.js';
import { declarationOf } from './declared.js';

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

function importedType(
  type: Extract<DesignType, { from: string }>,
  file: string,
  context: MetadataContext,
  depth: number,
): unknown {
  const [name = '', ...members] = type.path;
  const found = declarationOf(type.from, file, name);
  const declared = typeof found === 'object' ? found.facts.designTypes?.[found.name] : undefined;
  const isEnumMember = members.length === 1 && (declared === 'String' || declared === 'Number');
  if (declared && declared !== 'class' && (members.length === 0 || isEnumMember))
    return typeOf(declared, (found as { file: string }).file, context, depth + 1);
  const isClass = declared === 'class' && members.length === 0;
  if (type.ifClass) return isClass ? type.ifClass : 'Object';
  const read = (): unknown =>
    members.reduce((holder, key) => Reflect.get(holder!, key), context.imported(type.from, name));
  const value = attempt(read);
  // In a cycle of CommonJS modules, a class may not be exported yet.
  return isClass && value === undefined ? 'undefined' : typeOfValue(value);
}

/** A class, or the name of a global. */
function typeOf(type: DesignType, file: string, context: MetadataContext, depth = 0): unknown {
  // Aliases in several files may refer to each other.
  if (depth > 20) return 'Object';
  if (typeof type === 'string') return type;
  if ('local' in type) return typeOfValue(attempt(type.local as () => unknown));
  if ('from' in type) return importedType(type, file, context, depth);
  const members = new Set(type.union.map((member) => typeOf(member, file, context, depth)));
  return members.size > 1 ? 'Object' : ([...members][0] ?? 'undefined');
}

/** A legacy decorator that defines `design:type`, `design:paramtypes` and `design:returntype`. */
export function metadataDecorator(
  types: Record<string, DesignType | DesignType[]>,
  context: MetadataContext,
): Function {
  const realm = context.realm as typeof globalThis;
  const valueOf = (type: DesignType): unknown => {
    const found = typeOf(type, context.file, context);
    return typeof found === 'string' ? Reflect.get(realm, found) : found;
  };
  const { metadata } = realm.Reflect as { metadata?(key: string, value: unknown): Function };
  const decorators = Object.entries(types).map(([key, type]) =>
    metadata?.(`design:${key}`, Array.isArray(type) ? realm.Array.from(type, valueOf) : valueOf(type)),
  );
  return (target: object, key?: PropertyKey): void => decorators.toReversed().forEach((each) => each?.(target, key));
}
