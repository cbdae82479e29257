import type { Node } from 'acorn';

export type CountedKind = 'statement' | 'function' | 'branch';

export interface SourceAndCode {
  source: string;
  code: string;
  /** Offsets in `source`, by offset in `code`. */
  origins: ReadonlyMap<number, number>;
}

// The compiler gives these the position of the class or member that they belong to.
const DECORATOR_WORK =
  /^(?:\(\{ [ec]: \[_|(?:\S+ = )?_ts_decorate\._\(|super\((?:\.\.\.args|_\S+)\), _init|(?:static )?get #\S+ \{\s+return _call_)/;
const ACCESSOR_WORK = /^(?:(?:static )?[gs]et \S+ \{\s+)?(?:return |\S+ = \(?)?(?:this\.)?#(?:___private_|accessor\d)/;
/** The argument of the function that an enum or a namespace becomes. */
const NAMESPACE_ARGUMENT = /^([\w$.]+) \|\| (?:\(\1 = \{\}\)|\{\})$/;
/** What an import becomes in CommonJS. */
const IMPORT = /^(?:\S+=)?\$mport\.require\(/;
/** What a class declaration becomes. */
const CLASS_VARIABLE = /^(\S+) = class \1 /;
const KEYWORD = /^(?:if|try|return)\b/;

/** Where in the source a node starts: at the first mapped position on its first line. */
export function originOf({ start, end }: Node, { code, origins }: SourceAndCode): number | undefined {
  for (let offset = start; offset < end && code[offset] !== '\n'; offset++)
    if (origins.has(offset)) return origins.get(offset);
  return undefined;
}

/** Whether the author wrote a node. The compiler adds others, for enums, namespaces, decorators and `using`. */
export function isWritten(node: Node, kind: CountedKind, texts: SourceAndCode): boolean {
  const { source, code, origins } = texts;
  const text = code.slice(node.start, Math.min(node.end, node.start + 200));
  if ([DECORATOR_WORK, ACCESSOR_WORK, CLASS_VARIABLE, IMPORT].some((pattern) => pattern.test(text))) return false;
  if (kind === 'function' || node.type === 'ArrowFunctionExpression' || KEYWORD.test(text))
    return origins.has(node.start);
  const name = kind === 'branch' ? NAMESPACE_ARGUMENT.exec(text)?.[1] : undefined;
  if (name !== undefined && !source.includes(`${name.split('.').at(-1)} ||`)) return false;
  return originOf(node, texts) !== undefined;
}
