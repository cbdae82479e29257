import { LOADER } from '../compiled.js';
import { DEFAULT_NAME } from './module-syntax.js';
import type { Node } from './node.js';
import type { Source } from './rewrite.js';

const { stringify } = JSON;

/** Gives a name to `export default function () {}` or `export default class {}`. */
function nameDeclaration({ tree, edits }: Source, { type, span, decorators }: Node): void {
  if (type === 'ClassExpression') {
    const from = Math.max(span.start, decorators!.at(-1)?.span.end ?? 0);
    edits.after(tree.positionOf('class', from) + 'class'.length, ` ${DEFAULT_NAME} `);
  } else {
    const starts = ['(', '<'].map((sign) => tree.positionOf(sign, span.start)).filter((position) => position > 0);
    edits.before(Math.min(...starts), ` ${DEFAULT_NAME}`);
  }
}

function unexportDefault(source: Source, statement: Node): void {
  const { tree, edits, syntax } = source;
  const { decl, expression, span } = statement;
  const keywords = { start: span.start, end: tree.positionOf('default', span.start) + 'default'.length };
  if (decl) {
    edits.replace(keywords, '');
    if (!decl.identifier && !decl.id) nameDeclaration(source, decl);
    return;
  }
  if (!syntax.exports.has('default')) return edits.replace(statement, ';');
  edits.replace(keywords, `const ${DEFAULT_NAME} =`);
  // An imported name may be a type, so it must not count as used.
  const [request, binding] = (expression!.type === 'Identifier' && syntax.importOf(expression!)) || [];
  if (binding?.name !== undefined)
    edits.replace(expression!, `${LOADER}.imported(${stringify(request!.specifier)}, ${stringify(binding.name)})`);
}

/** Makes each export statement a plain declaration, or removes it. The caller says how the values are exported. */
export function removeExportKeywords(source: Source): void {
  for (const statement of source.tree.program.body) {
    const { type, span, isExport } = statement;
    if (type === 'ExportDeclaration' || isExport)
      source.edits.replace({ start: span.start, end: span.start + 'export'.length }, '');
    else if (type.startsWith('ExportDefault')) unexportDefault(source, statement);
    else if (type.startsWith('Export')) source.edits.replace(statement, ';');
  }
}

/** Code that reads an exported variable. A function that was given our name for it is renamed to `default`. */
export function readExport(local: string): string {
  return local === DEFAULT_NAME ? `${LOADER}.nameDefault(${local})` : local;
}
