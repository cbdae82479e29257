import type { Outline } from '../../model/outline.js';
import type { Wanted } from '../compiled.js';
import type { CompileSettings } from '../tsconfig/settings.js';
import { edited, editFor, metadataEdits, type Edit } from './edits.js';
import { OutlineReader } from './read-outline.js';
import type { Node, Tree } from './tree.js';

/** What the source asks of one specifier. */
export interface Request {
  place: [line: number, column: number];
  names: Wanted[];
  /** Whether it is also wanted for its effects, or as a namespace. */
  whole: boolean;
}

export interface Syntax {
  /** The source as swc should get it. */
  source: string;
  hasModuleSyntax: boolean;
  /** Whether it has TypeScript's `export =`. */
  assignsExports: boolean;
  /** Whether it assigns to `module.exports` or a member of `exports`, outside every function. */
  setsExports: boolean;
  /** Whether it has TypeScript's `import name = require()`. */
  importsByRequire: boolean;
  async: boolean;
  usesMeta: boolean;
  hasAnonymousDefault: boolean;
  requests: Map<string, Request>;
  types: string[];
  outline: Outline;
}

const TYPE_DECLARATIONS = new Set(['TsInterfaceDeclaration', 'TsTypeAliasDeclaration', 'TsModuleDeclaration']);
const MODULE_SYNTAX = /^(?:Import|Export)/;
const COMMONJS_EXPORT = /^(?:module\.exports\b|exports[.[])/;

function requestsOf(tree: Tree): Map<string, Request> {
  const requests = new Map<string, Request>();
  for (const { source, specifiers = [], typeOnly } of tree.program.body) {
    if (!source || typeOnly) continue;
    const request = requests.get(source.value) ?? { place: tree.placeOf(source), names: [], whole: false };
    requests.set(source.value, request);
    if (specifiers.length === 0) request.whole = true;
    for (const each of specifiers) {
      const name =
        each.type === 'ImportDefaultSpecifier' ? 'default' : (each.orig ?? each.imported ?? each.local)?.value;
      if (each.type.includes('Namespace')) request.whole = true;
      else if (!each.isTypeOnly) request.names.push([name, ...tree.placeOf(each)]);
    }
  }
  return requests;
}

/** The names that the source exports. Those that the compiled code lacks are types. */
function exportedNames(statement: Node): string[] {
  const { type, declaration, specifiers, typeOnly } = statement;
  if (type === 'ExportAllDeclaration') return typeOnly ? ['*'] : [];
  if (type.startsWith('ExportDefault')) return ['default'];
  if (type === 'ExportNamedDeclaration') return specifiers.flatMap((each) => (each.exported ?? each.orig)?.value ?? []);
  if (!declaration || !(declaration.declare || TYPE_DECLARATIONS.has(declaration.type))) return [];
  return [declaration, ...(declaration.declarations ?? [])].flatMap(
    (each) => (each.id ?? each.identifier)?.value ?? [],
  );
}

function isAnonymousDefault({ type, decl, expression }: Node): boolean {
  if (type === 'ExportDefaultExpression') return expression!.type === 'ArrowFunctionExpression';
  return type === 'ExportDefaultDeclaration' && !decl!.identifier && !decl!.id;
}

/** Reads all that compiling would lose. */
export function readSyntax(tree: Tree, settings: CompileSettings): Syntax {
  const reader = new OutlineReader(tree);
  const statements = tree.program.body;
  const edits: Edit[] = [];
  let usesMeta = false;
  let async = false;
  let setsExports = false;
  tree.walk(new RegExp(`\\b(?:import|await|accessor|exports|${reader.words})\\b`, 'g'), (node, parent, topLevel) => {
    const edit = editFor(node, parent, tree, settings.legacyDecorators);
    if (edit) edits.push(edit);
    if (settings.decoratorMetadata) edits.push(...metadataEdits(node, tree, settings));
    if (node.kind === 'import.meta') usesMeta = true;
    if (topLevel && (node.type === 'AwaitExpression' || node.await || node.isAwait)) async = true;
    if (topLevel && node.type === 'AssignmentExpression') setsExports ||= COMMONJS_EXPORT.test(tree.textOf(node.left!));
    reader.see(node, parent, topLevel);
  });
  return {
    source: edited(tree, edits),
    hasModuleSyntax: usesMeta || async || statements.some(({ type }) => MODULE_SYNTAX.test(type)),
    usesMeta,
    hasAnonymousDefault: statements.some(isAnonymousDefault),
    assignsExports: statements.some(({ type }) => type === 'TsExportAssignment'),
    setsExports,
    importsByRequire: statements.some(({ moduleRef }) => moduleRef?.type === 'TsExternalModuleReference'),
    async,
    requests: requestsOf(tree),
    types: statements.flatMap(exportedNames),
    outline: reader.outline(),
  };
}
