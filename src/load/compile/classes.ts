import { declaredBy, type Node } from './node.js';
import type { Source } from './rewrite.js';

// Edits that make swc compile a class as tsc does.

/** Spells out an `accessor` field, which swc leaves as it is under legacy decorators. */
function expandAccessor({ tree, edits }: Source, member: Node): void {
  const key = tree.textOf(member.key!);
  const start = tree.positionOf('accessor', member.decorators!.at(-1)?.span.end ?? member.span.start);
  const field = `#accessor${start}`;
  const next = member.isStatic ? 'static ' : '';
  edits.replace(
    { start, end: member.key!.span.end },
    `get ${key}() { return this.${field} } ${next}set ${key}(value) { this.${field} = value } ${next}${field}`,
  );
}

/** Inside a class that a legacy decorator replaces, its name must mean the replacement. */
function aliasOwnName({ tree, edits }: Source, node: Node): void {
  const name = node.identifier!.value;
  const alias = `${name}$${node.span.start}`;
  let isUsed = false;
  const useAlias = (reference: Node, parent: Node): void => {
    // tsc leaves a shorthand property as it is.
    if (parent.type === 'ObjectExpression') return;
    edits.replace(reference, alias);
    isUsed = true;
  };
  tree.referencesTo(declaredBy(node), useAlias, node.body as unknown as Node);
  if (!isUsed) return;
  edits.before(node.decorators![0]!, `@((final) => { ${alias} = final }) `);
  edits.before(node.body[0]!, `static { ${alias} = this } `);
  edits.after(node, ` var ${alias};`);
}

/** Names a decorated class expression after its variable. swc wraps the expression, so it would get no name. */
function nameAfterVariable({ tree, edits }: Source, node: Node, variable: Node): void {
  edits.after(tree.positionOf('class', node.decorators!.at(-1)!.span.end) + 'class'.length, ` ${variable.value} `);
}

export function rewriteClass(source: Source, node: Node, parent: Node): void {
  const { legacyDecorators } = source.job.settings;
  for (const member of legacyDecorators ? node.body : [])
    if (member.type === 'AutoAccessor' && !member.isAbstract) expandAccessor(source, member);
  if (node.decorators!.length === 0) return;
  if (!node.identifier) {
    if (parent.init === node && parent.id?.type === 'Identifier') nameAfterVariable(source, node, parent.id);
  } else if (legacyDecorators && (node.type === 'ClassDeclaration' || parent.decl === node)) {
    aliasOwnName(source, node);
  }
}
