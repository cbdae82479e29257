import type { Constant, Facts } from '../compiled.js';
import { operate } from '../operate.js';
import { stringOf, unwrapped, type Node } from './node.js';
import type { Source } from './rewrite.js';
import { partsOf } from './type-scopes.js';

type Members = Map<string, Constant | undefined>;

/** The names in `a`, `a.b` or `a['b']`. There are none for any other expression. */
function namesIn(node: Node): string[] {
  const names = partsOf(node).map((part) => (part.type === 'Identifier' ? part.value : stringOf(part.expression)));
  return names.every((name) => name !== undefined) ? names : [];
}

/** Where an expression such as `Role.Admin` is imported from, if it is. */
export function importedConstant({ syntax }: Source, node: Node): { from: string; path: string[] } | undefined {
  const [first, ...members] = namesIn(node);
  return first ? syntax.importedPath(partsOf(node)[0]!, members) : undefined;
}

/** Computes the members of a file's top-level enums, as tsc does. */
class EnumReader {
  readonly #enums = new Map<string, Members>();

  constructor(private readonly source: Source) {}

  membersOf(name: string): Members {
    if (this.#enums.has(name)) return this.#enums.get(name)!;
    const values: Members = new Map();
    this.#enums.set(name, values);
    for (const { members = [] } of this.source.syntax.declarationsOf(name)) {
      let last: Constant | undefined = -1;
      for (const { id, init } of members)
        values.set(id!.value, (last = init ? this.#valueOf(init, values) : operate('+', last, 1)));
    }
    return values;
  }

  /** `own` has the names that hide those of the file. */
  #valueOf(expression: Node, own: Members): Constant | undefined {
    const node = unwrapped(expression);
    const { type, operator, quasis } = node;
    const inner = (each: Node): Constant | undefined => this.#valueOf(each, own);
    if (type === 'StringLiteral' || type === 'NumericLiteral') return node.value ?? undefined;
    if (type === 'BinaryExpression') return operate(operator!, inner(node.left!), inner(node.right!));
    if (operator === '~') return operate('^', -1, inner(node.argument!));
    if (type === 'UnaryExpression') return operate(operator!, 0, inner(node.argument!));
    if (quasis) {
      const parts = node.expressions!.flatMap((each, index) => [inner(each), quasis[index + 1]!.cooked!]);
      return parts.reduce((text, part) => operate('+', text, part), quasis[0]!.cooked!);
    }
    const [name, member, more] = namesIn(node);
    if (name === undefined) return undefined;
    if (member === undefined && own.has(name)) return own.get(name);
    const imported = importedConstant(this.source, node);
    if (imported || more !== undefined) return imported;
    if (member !== undefined) return this.membersOf(name).get(member);
    const [declaration] = this.source.syntax.declarationsOf(name);
    const init = declaration?.kind === 'const' && declaration.declarations!.find(({ id }) => id!.value === name)?.init;
    // A constant can be built only on earlier ones.
    return init && init.span.end <= node.span.start ? this.#valueOf(init, new Map()) : undefined;
  }
}

/** Adds the values of a file's exported enums to its facts. */
export function readEnums(source: Source, facts: Facts): void {
  let reader: EnumReader | undefined;
  for (const [name, { value }] of source.syntax.exports) {
    const declaration = source.syntax.declarationsOf(value).find(({ type }) => type === 'TsEnumDeclaration');
    if (!declaration) continue;
    const members = [...(reader ??= new EnumReader(source)).membersOf(value)];
    (facts.enums ??= {})[name] = members.filter((member): member is [string, Constant] => member[1] !== undefined);
    if (declaration.isConst) (facts.constEnums ??= []).push(name);
  }
}
