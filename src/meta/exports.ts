import { readText } from '../load/files.js';
import { partsOf, statementsOf, textOf, type SyntaxNode } from './syntax.js';

/** Where a name is declared, and whether a doc comment is there. */
interface DocTarget {
  file: string;
  line(): number;
  documented: boolean;
}

/** The declaration of an export, or `undefined` if it is outside the project and so is not checked. */
type ExportTarget = DocTarget | undefined;

/** Finds the project's file that an import names. */
export type Resolve = (specifier: string, from: string) => string | undefined;

function namesBoundBy(pattern: SyntaxNode): string[] {
  if (pattern.type === 'Identifier') return [pattern.value as string];
  const part =
    pattern.type === 'AssignmentPatternProperty' ? ['key'] : ['elements', 'properties', 'value', 'argument', 'left'];
  return part.flatMap((key) => partsOf(pattern, key)).flatMap(namesBoundBy);
}

function namesDeclaredBy(declaration: SyntaxNode | undefined): string[] {
  return [
    ...partsOf(declaration, 'declarations', 'id'),
    ...partsOf(declaration, 'identifier'),
    ...partsOf(declaration, 'id'),
  ].flatMap(namesBoundBy);
}

function dotted(node: SyntaxNode | undefined): string {
  if (node?.type !== 'MemberExpression') return textOf(node) ?? '?';
  return `${dotted(partsOf(node, 'object')[0])}.${textOf(node, 'property') ?? '?'}`;
}

function endsInDocComment(text: string): boolean {
  const lines = text.trimEnd().split('\n');
  // A note to a linter may stand between the comment and what it is about.
  while (lines.at(-1)?.trimStart().startsWith('//')) lines.pop();
  const before = lines.join('\n').trimEnd();
  const comment = before.slice(before.search(/\/\*(?:(?!\*\/)[^])*\*\/$/));
  return comment.startsWith('/**') && /[^\s*/]/.test(comment);
}

function startOf(statement: SyntaxNode): number {
  const decorators = [[], ['declaration'], ['decl']].flatMap((path) => partsOf(statement, ...path, 'decorators'));
  return Math.min(statement.span.start, ...decorators.map(({ span }) => span.start)) - 1;
}

/** The exports of one file, each followed to its declaration when asked for. */
class ModuleExports {
  readonly exports = new Map<string, () => ExportTarget>();
  readonly stars: string[] = [];
  readonly #bytes: Buffer;
  readonly #locals = new Map<string, () => ExportTarget>();

  constructor(
    readonly file: string,
    private readonly follow: (specifier: string, name: string) => ExportTarget,
  ) {
    const source = readText(file);
    this.#bytes = Buffer.from(source);
    let after = 0;
    for (const statement of statementsOf(source, file)) {
      this.#read(statement, this.#declared(statement, after));
      after = statement.span.end - 1;
    }
  }

  #declared(node: SyntaxNode, after: number): DocTarget {
    const start = startOf(node);
    const line = (): number => this.#bytes.toString('latin1', 0, start).split('\n').length;
    return { file: this.file, line, documented: endsInDocComment(this.#bytes.toString('utf8', after, start)) };
  }

  // One comment is enough for a set of overloads, or for a value and a type with the same name.
  #add(names: Map<string, () => ExportTarget>, name: string, here: DocTarget, next?: () => ExportTarget): void {
    const earlier = names.get(name);
    names.set(name, () => (here.documented ? here : earlier ? earlier() : next ? next() : here));
  }

  #local(name: string | undefined, here: DocTarget): ExportTarget {
    return name !== undefined && this.#locals.has(name) ? this.#locals.get(name)!() : here;
  }

  #read(statement: SyntaxNode, here: DocTarget): void {
    const from = textOf(statement, 'source');
    const declared = namesDeclaredBy(
      partsOf(statement, 'declaration')[0] ?? partsOf(statement, 'decl')[0] ?? statement,
    );
    for (const name of declared) this.#add(this.#locals, name, here);
    switch (statement.type) {
      case 'ImportDeclaration':
        return partsOf(statement, 'specifiers').forEach((specifier) => this.#import(specifier, from!, here));
      case 'ExportNamedDeclaration':
        return partsOf(statement, 'specifiers').forEach((specifier) => this.#export(specifier, from, here));
      case 'ExportAllDeclaration':
        return void this.stars.push(from!);
      case 'ExportDeclaration':
        return declared.forEach((name) => this.#add(this.exports, name, here));
      case 'ExportDefaultDeclaration':
      case 'ExportDefaultExpression':
      case 'TsExportAssignment':
        return this.#add(this.exports, 'default', here, () => this.#local(textOf(statement, 'expression'), here));
      case 'ExpressionStatement':
        return this.#commonJs(partsOf(statement, 'expression')[0]!, here);
    }
  }

  #import(specifier: SyntaxNode, from: string, here: DocTarget): void {
    const local = textOf(specifier, 'local')!;
    const name = specifier.type === 'ImportDefaultSpecifier' ? 'default' : (textOf(specifier, 'imported') ?? local);
    this.#locals.set(local, () => (specifier.type === 'ImportNamespaceSpecifier' ? here : this.follow(from, name)));
  }

  #export(specifier: SyntaxNode, from: string | undefined, here: DocTarget): void {
    const original = textOf(specifier, 'orig');
    const name = textOf(specifier, 'exported') ?? original ?? textOf(specifier, 'name')!;
    this.#add(this.exports, name, here, () =>
      from && original ? this.follow(from, original) : this.#local(original, here),
    );
  }

  #commonJs(assignment: SyntaxNode, here: DocTarget): void {
    const match = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(dotted(partsOf(assignment, 'left')[0]));
    if (assignment.type !== 'AssignmentExpression' || !match) return;
    const [, name] = match;
    const value = partsOf(assignment, 'right')[0]!;
    if (name || value.type !== 'ObjectExpression') {
      return this.#add(this.exports, name ?? 'default', here, () => this.#local(textOf(value), here));
    }
    for (const property of partsOf(value, 'properties')) {
      const key = partsOf(property, 'key')[0] ?? property;
      const local = key === property ? textOf(key) : textOf(property, 'value');
      if (textOf(key) === undefined) continue;
      const there = this.#declared(property.span ? property : key, value.span.start);
      this.#add(this.exports, textOf(key)!, there, () => this.#local(local, there));
    }
  }
}

/** Each export of a file, with its declaration. Re-exports are followed through the project's own files. */
export function exportsOf(entry: string, resolve: Resolve): Map<string, ExportTarget> {
  const modules = new Map<string, ModuleExports>();
  const open = (file: string): ModuleExports => {
    const follow = (specifier: string, name: string): ExportTarget => {
      const target = resolve(specifier, file);
      return target === undefined ? undefined : namesOf(target).get(name)?.();
    };
    if (!modules.has(file)) modules.set(file, new ModuleExports(file, follow));
    return modules.get(file)!;
  };
  const namesOf = (file: string, seen = new Set<string>()): Map<string, () => ExportTarget> => {
    const { stars, exports } = open(file);
    const targets = stars.flatMap((specifier) => resolve(specifier, file) ?? []);
    seen.add(file);
    const starred = targets.flatMap((target) => (seen.has(target) ? [] : [...namesOf(target, seen)]));
    return new Map([...starred.filter(([name]) => name !== 'default'), ...exports]);
  };
  return new Map([...namesOf(entry)].map(([name, find]) => [name, find()]));
}
