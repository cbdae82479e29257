import type { Uses } from '../compiled.js';
import { normalized } from './compile.js';
import { declaredBy, lastName, rootOf, stringOf, unwrapped, type Node } from './node.js';
import { CallbackReader } from './read-callbacks.js';
import { compileError, parseOptions, swc } from './swc.js';
import { Tree } from './tree.js';

const LOADS = new Set([
  'require',
  'importOk',
  'importFresh',
  'requireActual',
  'importActual',
  'requireMock',
  'importMock',
]);
const LONGEST_PATH = 260;

const argumentsOf = (call: Node): Node[] => call.arguments?.map(({ expression }) => unwrapped(expression)) ?? [];
const itemsOf = (list: Node): Node[] => list.elements!.flatMap((item) => (item ? unwrapped(item.expression!) : []));

function loadsModule({ callee }: Node): boolean {
  return callee !== undefined && (callee.type === 'Import' || LOADS.has(lastName(callee)!));
}

class UsesReader {
  readonly uses: Uses = {
    specifiers: [],
    typeSpecifiers: [],
    dataPaths: [],
    strings: [],
    names: [],
    handedOn: [],
    exportedNames: [],
    runByHand: [],
    freshThrows: [],
    rethrows: [],
    takeCallbacks: [],
    extended: [],
    nodeTestCalls: [],
  };
  /** The nodes that only declare a name, or name a module. */
  readonly #ignored = new Set<Node | undefined>();
  /** For each variable that holds an import: the specifier, and then the members that lead to the value. */
  readonly #origins = new Map<string, string[]>();
  readonly #calls: Node[] = [];

  constructor(private readonly tree: Tree) {
    const callbacks = new CallbackReader(tree, this.uses);
    tree.walk('all', (node, _parent, topLevel) => (callbacks.see(node, topLevel), this.#see(node)));
    for (const call of this.#calls) this.#seeCall(call);
    callbacks.finish();
    const { uses } = this;
    for (const key of ['strings', 'names', 'handedOn'] as const) uses[key] = [...new Set(uses[key])];
  }

  #see(node: Node): boolean {
    const { uses } = this;
    const { type, value } = node;
    if (this.#ignored.has(node)) return false;
    if (node.source || node.moduleRef?.expression) return this.#seeImport(node);
    if (node.superClass)
      this.tree.walk(
        'all',
        (each) => void (each.ctxt && each.value && uses.extended.push(each.value)),
        node.superClass,
      );
    if (type === 'Identifier') uses.names.push(value);
    else if (type === 'PrivateName') uses.names.push(`#${value}`);
    else if (type === 'StringLiteral') this.#seeString(value);
    else if (type === 'TemplateLiteral') for (const { cooked } of node.quasis!) this.#seeString(cooked ?? '');
    else if (type === 'ExportDeclaration')
      uses.exportedNames.push(...declaredBy(node.declaration).map((id) => id.value));
    else if (type === 'ClassDeclaration') this.#ignored.add(node.identifier);
    else if (type === 'PrivateMethod' || type === 'PrivateProperty') this.#ignored.add(node.key);
    else if (type === 'VariableDeclarator' && node.init) this.#bind(node.id!, this.#originOf(node.init));
    else if (type === 'ArrayExpression') this.#handOn(itemsOf(node));
    else if (type === 'NewExpression') this.#handOn([node.callee!, ...argumentsOf(node)]);
    else if (type === 'CallExpression') {
      this.#calls.push(node);
      if (rootOf(node.callee!).value !== 'console') this.#handOn(argumentsOf(node));
      if (loadsModule(node)) this.#seeLoad(argumentsOf(node)[0]);
    }
    return true;
  }

  #seeString(text: string): void {
    if (text !== '' && text.length <= LONGEST_PATH) this.uses.strings.push(text);
  }

  #seeImport({ source, moduleRef, id, specifiers = [], typeOnly, isTypeOnly }: Node): false {
    const specifier = (source ?? moduleRef!.expression)!.value;
    this.uses[typeOnly || isTypeOnly ? 'typeSpecifiers' : 'specifiers'].push(specifier);
    if (id) this.#bind(id, [specifier]);
    for (const { type, local, imported, orig } of specifiers) {
      const path = type === 'ImportSpecifier' || orig ? [(imported ?? orig ?? local).value] : [];
      if (local) this.#bind(local, [specifier, ...path]);
      if (imported || orig) this.uses.names.push(...path);
    }
    return false;
  }

  #seeLoad(argument: Node | undefined): void {
    const specifier = stringOf(argument);
    if (specifier !== undefined) {
      this.uses.specifiers.push(specifier);
      this.#ignored.add(argument);
    } else if (argument) {
      this.uses.hasComputedImport = true;
    }
  }

  #handOn(values: Node[]): void {
    for (const value of values) {
      const named = value.callee ?? value;
      const isOwnMember = ['with', 'prototype'].includes(named.property?.value ?? '');
      const root = isOwnMember ? rootOf(named) : value;
      if (root.type === 'Identifier') this.uses.handedOn.push(root.value);
    }
  }

  #originOf(wrapped: Node): string[] | undefined {
    const node = unwrapped(wrapped);
    if (node.type === 'Identifier') return this.#origins.get(`${node.ctxt} ${node.value}`);
    if (node.type === 'AwaitExpression') return this.#originOf(node.argument!);
    const specifier = loadsModule(node) ? stringOf(argumentsOf(node)[0]) : undefined;
    if (specifier !== undefined) return [specifier];
    const name = node.property?.value ?? stringOf(node.property?.expression);
    const origin = node.object && name !== undefined ? this.#originOf(node.object) : undefined;
    return origin && [...origin, name!];
  }

  #bind(pattern: Node, origin: string[] | undefined): void {
    if (!origin) return;
    if (pattern.type === 'Identifier') this.#origins.set(`${pattern.ctxt} ${pattern.value}`, origin);
    for (const { type, key, value } of pattern.properties ?? [])
      if (key)
        this.#bind(type === 'KeyValuePatternProperty' ? (value as unknown as Node) : key, [...origin, key.value]);
  }

  #seeCall(call: Node): void {
    const { uses, tree } = this;
    const origin = this.#originOf(call.callee!);
    if (origin?.[0] === 'node:test')
      uses.nodeTestCalls.push({ path: origin.slice(1), text: tree.textOf(call.callee!), line: tree.placeOf(call)[0] });
    if (origin?.at(-1) !== 'dataFiles' && lastName(call.callee) !== 'dataFiles') return;
    const [given] = argumentsOf(call);
    for (const path of (given?.type === 'ArrayExpression' ? itemsOf(given) : [given]).map(stringOf)) {
      if (path === undefined) uses.hasComputedData = true;
      else uses.dataPaths.push(path);
    }
  }
}

/** A file's syntax tree. It throws a `UserError` if the file has a syntax error. */
export function parseTree(text: string, file: string): Tree {
  const source = normalized(text);
  try {
    return new Tree(source, swc().parseSync(source, parseOptions(file)));
  } catch (error) {
    throw compileError(error, file, source);
  }
}

/** Reads every node of a file. */
export function readUses(file: string, text: string): Uses {
  return new UsesReader(parseTree(text, file)).uses;
}
