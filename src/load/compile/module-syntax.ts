import { isGlobal, declaredBy, type Node } from './node.js';
import type { Tree } from './tree.js';

/** The local name of a default export that has none of its own. */
export const DEFAULT_NAME = 'default$';

/** A name that a statement takes from another module. `name` is `undefined` for the whole namespace. */
export interface Binding {
  name: string | undefined;
  /** The identifier that it is given in this file. A re-export has none. */
  local?: Node;
  /** Where it is written. */
  node: Node;
  /** The names under which this file exports it. */
  exportedAs: string[];
  /** Set where the file uses it in a way that is valid for a type too, such as an export. */
  mayBeType?: true;
  /** Set for one that is imported with the `type` keyword. */
  isType?: true;
}

/** A statement that names another module: an `import`, or an `export … from`. */
export interface Request {
  node: Node;
  specifier: string;
  bindings: Binding[];
}

function isType(node: Node): boolean {
  if (node.declare || node.type === 'TsInterfaceDeclaration' || node.type === 'TsTypeAliasDeclaration') return true;
  if (node.type === 'TsImportEqualsDeclaration') return node.isTypeOnly === true;
  if (node.type === 'TsModuleBlock') return node.body.every((each) => isType(each.declaration ?? each));
  const isNamespace = node.type === 'TsModuleDeclaration' || node.type === 'TsNamespaceDeclaration';
  return isNamespace && isType(node.body as unknown as Node);
}

function bindingOf(node: Node, statement: Node): Binding {
  const isWhole = node.type.includes('Namespace');
  const name = node.type === 'ImportDefaultSpecifier' ? 'default' : (node.orig ?? node.imported ?? node.local)?.value;
  const exported = node.exported ?? node.orig ?? node.name;
  return {
    name: isWhole ? undefined : name,
    local: node.local,
    node,
    exportedAs: exported ? [exported.value] : [],
    mayBeType: exported && true,
    isType: statement.typeOnly || node.isTypeOnly ? true : undefined,
  };
}

/** What the top-level statements of a file import and export. */
export class ModuleSyntax {
  readonly requests: Request[] = [];
  /** The file's own values that it exports: the identifier of each, by its exported name, in written order. */
  readonly exports = new Map<string, Pick<Node, 'value' | 'ctxt'>>();
  /** The file's own types that it exports: the local name of each, by its exported name. */
  readonly types = new Map<string, string>();
  /** Every name that it exports, in written order. */
  readonly exportedNames = new Set<string>();
  /** The top-level declarations of each name. */
  readonly declarations = new Map<string, Node[]>();
  /** Whether the file has an `import` or `export` statement. */
  readonly isPresent: boolean;
  readonly #imported = new Map<string, [Request, Binding]>();

  constructor({ program }: Tree) {
    for (const statement of program.body) this.#readDeclarations(statement);
    for (const statement of program.body) this.#readExports(statement);
    this.isPresent = program.body.some(({ type, isExport }) => isExport || /^(?:Import|Export)/.test(type));
  }

  /** The import that an identifier refers to, if it does. */
  importOf({ value, ctxt }: Node): [Request, Binding] | undefined {
    const found = this.#imported.get(value);
    return found && (found[1].local!.ctxt === ctxt || found[1].isType) ? found : undefined;
  }

  /** Where `name.member…` comes from, if the identifier `name` is an import. */
  importedPath(name: Node, members: string[]): { from: string; path: string[] } | undefined {
    const [request, binding] = this.importOf(name) ?? [];
    if (!request || !binding) return undefined;
    return { from: request.specifier, path: binding.name === undefined ? members : [binding.name, ...members] };
  }

  /** The identifiers under which the file imports a name, or with no name the namespace, from a module. */
  localsOf(specifier: string, name?: string): Node[] {
    const bindings = this.requests.flatMap((request) => (request.specifier === specifier ? request.bindings : []));
    return bindings.flatMap((binding) => (binding.name === name && !binding.isType ? (binding.local ?? []) : []));
  }

  /** The declarations that give a top-level name its value. A `var` inside a block is not among them. */
  declarationsOf(name: string): Node[] {
    return this.declarations.get(name)?.filter((each) => !isType(each)) ?? [];
  }

  #readDeclarations(statement: Node): void {
    if (statement.source) {
      const bindings = statement.specifiers?.map((each) => bindingOf(each, statement)) ?? [];
      const request = { node: statement, specifier: statement.source.value, bindings };
      this.requests.push(request);
      for (const binding of bindings) if (binding.local) this.#imported.set(binding.local.value, [request, binding]);
      return;
    }
    const declaration = statement.declaration ?? statement.decl ?? statement;
    const isAnonymous = statement.type.startsWith('ExportDefault') && !declaration.identifier && !declaration.id;
    if (!isAnonymous && declaration === statement && !statement.type.endsWith('Declaration')) return;
    for (const { value } of isAnonymous ? [{ value: DEFAULT_NAME }] : declaredBy(declaration))
      this.declarations.set(value, [...(this.declarations.get(value) ?? []), declaration]);
  }

  #readExports(statement: Node): void {
    const { type, declaration, decl, expression } = statement;
    if (type === 'ExportNamedDeclaration' && statement.source) {
      for (const each of statement.specifiers)
        if (!statement.typeOnly && !each.isTypeOnly)
          this.exportedNames.add((each.exported ?? each.orig ?? each.name)!.value);
    } else if (declaration || statement.isExport) {
      for (const id of declaredBy(declaration ?? statement)) this.#export(id.value, id);
    } else if (type === 'ExportNamedDeclaration') {
      for (const { orig, exported, isTypeOnly } of statement.specifiers) {
        const name = (exported ?? orig)!.value;
        if (statement.typeOnly || isTypeOnly) this.types.set(name, orig!.value);
        else this.#export(name, orig!);
      }
    } else if (decl) {
      const id = decl.identifier ?? decl.id;
      if (id) this.#export('default', id);
      else this.exports.set('default', { value: DEFAULT_NAME });
    } else if (type === 'ExportDefaultExpression') {
      const isName = expression!.type === 'Identifier';
      const imported = isName ? this.importOf(expression!)?.[1] : undefined;
      if (isName && (imported?.isType || this.#isOnlyType(expression!.value, false))) {
        this.types.set('default', expression!.value);
      } else {
        if (imported?.name !== undefined) this.#export('default', expression!);
        this.exports.set('default', { value: DEFAULT_NAME });
      }
    }
  }

  /** With `ambient`, what is declared with `declare` counts as a type, because the file gives it no value. */
  #isOnlyType(name: string, ambient: boolean): boolean {
    const declarations = this.#imported.has(name) ? undefined : this.declarations.get(name);
    return declarations?.every((each) => isType(each) && (ambient || !each.declare)) === true;
  }

  #export(name: string, id: Node): void {
    const isOwnValue = this.declarationsOf(id.value).length > 0;
    const imported = isOwnValue ? undefined : this.#imported.get(id.value)?.[1];
    if (!imported?.isType) this.exportedNames.add(name);
    if (imported) {
      imported.exportedAs.push(name);
      imported.mayBeType = true;
    } else if (!isOwnValue && (isGlobal(id) || this.#isOnlyType(id.value, true))) {
      this.types.set(name, id.value);
    } else {
      this.exports.set(name, id);
    }
  }
}
