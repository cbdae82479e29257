import { LOADER } from '../compiled.js';
import { rootOf, type Node } from './node.js';
import { importedConstant } from './read-enums.js';
import type { Source } from './rewrite.js';

/** Lets a member be built on one that a cycle of imports has not declared yet. */
function readImportsEarly(source: Source, init: Node, members: Node[]): void {
  const visit = (node: Node): boolean => {
    if (node.type !== 'MemberExpression')
      return /^(?:Binary|Unary|Parenthesis)Expression$|^TemplateLiteral$/.test(node.type);
    const constant = importedConstant(source, node);
    if (constant && !members.some(({ id }) => id!.value === rootOf(node).value)) {
      source.edits.before(node, `${LOADER}.earlyMember(${JSON.stringify(constant)}, () => `);
      source.edits.after(node, ')');
    }
    return false;
  };
  source.tree.walk('all', visit, init);
}

/**
 * tsc knows the value of a member that is built on another enum or a constant, and swc does not. So swc gives a string
 * a reverse entry, and gives the next member no number. Both are corrected at run time.
 */
export function rewriteEnum(source: Source, { id, members }: Node): void {
  const { tree, edits } = source;
  const known = new Set<string>();
  // A member with the enum's own name hides it. swc compiles an enum to a function that is given the object.
  const self = members!.some((member) => member.id!.value === id!.value) ? 'arguments[0]' : id!.value;
  let unknown: string | undefined;
  for (const member of members!) {
    const { init } = member;
    let isKnown = unknown === undefined || Boolean(init);
    if (init) tree.walk('all', ({ type, value }) => void (isKnown &&= type !== 'Identifier' || known.has(value)), init);
    if (!isKnown && init) {
      edits.before(init, `${LOADER}.enumValue(${self}, `);
      edits.after(init, ')');
      readImportsEarly(source, init, members!);
    } else if (!isKnown) {
      edits.after(member.id!, ` = ${self}[${JSON.stringify(unknown)}] + 1`);
    }
    if (isKnown) known.add(member.id!.value);
    unknown = isKnown ? undefined : member.id!.value;
  }
}
