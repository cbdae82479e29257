import { LOADER } from '../compiled.js';
import type { CompileSettings } from '../tsconfig/settings.js';
import type { Node, Tree } from './tree.js';

/** A change to the source before swc gets it. It adds no line, so that the source map still holds. */
export interface Edit {
  /** In bytes, counted from 0. */
  start: number;
  end: number;
  text: string;
}

/** Turns the `import` of `import()` or `import.meta` into the loader. */
function importEdit({ span }: Node): Edit {
  return { start: span.start - 1, end: span.start - 1 + 'import'.length, text: LOADER };
}

/** Spells out an `accessor` field, which swc leaves as it is when decorators are of the legacy kind. */
function accessorEdit(node: Node, tree: Tree): Edit {
  const key = tree.textOf(node.key!);
  const end = node.key!.span.end - 1;
  const start = tree.bytes.lastIndexOf('accessor', node.key!.span.start - 2);
  const field = `#accessor${start}`;
  const next = node.isStatic ? 'static ' : '';
  return {
    start,
    end,
    text: `get ${key}() { return this.${field} } ${next}set ${key}(value) { this.${field} = value } ${next}${field}`,
  };
}

/** Names a decorated class expression after its variable: swc wraps it, so that it would get no name. */
function nameEdit(node: Node, variable: Node, tree: Tree): Edit {
  const start = tree.bytes.indexOf('class', node.decorators!.at(-1)!.span.end - 1) + 'class'.length;
  return { start, end: start, text: ` ${variable.value} ` };
}

/** The edit that a node needs, if any. */
export function editFor(node: Node, parent: Node, tree: Tree, legacyDecorators: boolean): Edit | undefined {
  if (node.type === 'Import' || node.kind === 'import.meta') return importEdit(node);
  if (node.type === 'AutoAccessor') return legacyDecorators && !node.isAbstract ? accessorEdit(node, tree) : undefined;
  const isNameless = node.type === 'ClassExpression' && !node.identifier && node.decorators!.length > 0;
  return isNameless && parent.init === node && parent.id?.type === 'Identifier'
    ? nameEdit(node, parent.id, tree)
    : undefined;
}

/** Puts spaces between two of swc's positions. */
function blank(from: number, to: number, { bytes }: Tree): Edit {
  const [start, end] = [from - 1, to - 1];
  return { start, end, text: bytes.toString('utf8', start, end).replaceAll(/[^\n]/g, ' ') };
}

const isNullish = ({ kind }: Node): boolean => kind === 'null' || kind === 'undefined';

/** Takes out of a type what tsc looks past when it writes decorator metadata, and swc does not. */
export function metadataEdits(node: Node, tree: Tree, { looseNulls }: CompileSettings): Edit[] {
  if (node.type === 'TsTypeOperator' && node.op === 'readonly')
    return [blank(node.span.start, node.span.start + 'readonly'.length, tree)];
  const types = looseNulls && node.type === 'TsUnionType' ? node.types! : [];
  const first = types.findIndex((type) => !isNullish(type));
  return types.flatMap(({ span }, index) => {
    if (index < first) return blank(span.start, types[index + 1]!.span.start, tree);
    return first !== -1 && isNullish(types[index]!) ? blank(types[index - 1]!.span.end, span.end, tree) : [];
  });
}

export function edited({ bytes }: Tree, edits: Edit[]): string {
  let text = '';
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    text += bytes.toString('utf8', done, edit.start) + edit.text;
    done = edit.end;
  }
  return text + bytes.toString('utf8', done);
}
