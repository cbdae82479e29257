import { CALLBACK_NAMES } from '../../model/outline.js';
import type { Uses } from '../compiled.js';
import { declaredBy, isInside, lastName, rootOf, unwrapped, type Node, type Span } from './node.js';
import type { Tree } from './tree.js';

const FUNCTIONS = new Set(['ArrowFunctionExpression', 'FunctionExpression', 'FunctionDeclaration']);
const CALLBACK_NAME = new RegExp(`^(?:${CALLBACK_NAMES.join('|')})$`);

const variableOf = ({ ctxt, value }: Node): string => `${ctxt} ${value}`;

/** Reads what a file's functions do with their parameters and with classes. */
export class CallbackReader {
  readonly #functions: Node[] = [];
  /** The file's top-level functions. */
  readonly #helpers: { name: Node; span: Span }[] = [];
  readonly #rethrowingHelpers: Node[] = [];
  /** The parameters of `catch` clauses. Their errors have a true stack. */
  readonly #caught = new Set<string>();
  /** The variables that are called, or given to a function that calls them, as in `promise.then(done)`. */
  readonly #called = new Set<string>();
  /** The variables that are given to any function. */
  readonly #passed = new Set<string>();
  /** The top-level variables that hold what a call returned. */
  readonly #results = new Set<string>();
  readonly #methods: { method: Node; parameter: Node; isOptional: boolean }[] = [];
  readonly #returns: Node[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly uses: Uses,
  ) {}

  see(node: Node, topLevel: boolean): void {
    const { uses } = this;
    if (FUNCTIONS.has(node.type)) this.#functions.push(node);
    if (node.type === 'CatchClause') for (const name of declaredBy(node.param)) this.#caught.add(variableOf(name));
    const helper = node.type === 'FunctionDeclaration' ? node.identifier : node.init?.params && node.id;
    if (topLevel && helper) this.#helpers.push({ name: helper, span: node.span });
    if (node.type === 'ThrowStatement') {
      this.#seeThrow(node);
    } else if (node.type === 'ClassMethod') {
      this.#seeMethod(node);
    } else if (node.type === 'ReturnStatement') {
      if (node.argument) this.#returns.push(node);
    } else if (node.type === 'CallExpression') this.#seeCall(node);
    else if (node.type === 'NewExpression' && !topLevel) uses.runByHand.push(rootOf(node.callee!).value);
    else if (node.type === 'VariableDeclarator' && topLevel && node.init && unwrapped(node.init).callee)
      for (const { value } of declaredBy(node.id)) this.#results.add(value);
  }

  #seeMethod(method: Node): void {
    const first = method.function!.params!.find(({ pat }) => pat?.value !== 'this')?.pat;
    const parameter = first?.type === 'AssignmentPattern' ? first.left : first;
    if (parameter?.type !== 'Identifier') return;
    this.#methods.push({ method, parameter, isOptional: parameter !== first || Boolean(parameter.optional) });
  }

  /** A method works without an optional callback, unless that is its only way to tell when later work has ended. */
  #reportsLater(method: Node, parameter: Node): boolean {
    if (method.function!.async || !CALLBACK_NAME.test(parameter.value)) return false;
    const inner = this.#functions.filter((one) => isInside(one, method));
    const isNested = (node: Node): boolean => inner.some((one) => isInside(node, one));
    if (this.#returns.some((one) => isInside(one, method) && !isNested(one))) return false;
    let isDeferred = this.#passed.has(variableOf(parameter));
    this.tree.referencesTo([parameter], (node) => void (isDeferred ||= isNested(node)), method);
    return isDeferred;
  }

  #seeThrow(node: Node): void {
    const { uses, tree } = this;
    const thrown = unwrapped(node.argument!);
    const isAround = (outer: { span: Span }): boolean => isInside(node, outer);
    if (thrown.callee) return void uses.freshThrows.push(tree.linesOf(node));
    if (this.#caught.has(variableOf(thrown)) || !this.#functions.some(isAround)) return;
    uses.rethrows.push(tree.linesOf(node));
    this.#rethrowingHelpers.push(...this.#helpers.filter(isAround).map(({ name }) => name));
  }

  #seeCall({ callee, arguments: given }: Node): void {
    const names = (given ?? []).map(({ expression }) => unwrapped(expression));
    const name = lastName(callee) ?? '';
    this.#called.add(variableOf(unwrapped(callee!)));
    for (const each of names) if (each.type === 'Identifier') this.#passed.add(variableOf(each));
    if (/^(?:then|catch|finally|setTimeout|setImmediate|nextTick|on|once|end|close)$/.test(name))
      for (const each of names) this.#called.add(variableOf(each));
    if (name === 'runClass' && names[0]) this.uses.runByHand.push(rootOf(names[0].callee ?? names[0]).value);
  }

  finish(): void {
    const { uses, tree } = this;
    tree.referencesTo(this.#rethrowingHelpers, (node) => uses.rethrows.push(tree.linesOf(node)));
    if (uses.runByHand.some((name) => this.#results.has(name))) uses.constructsResults = true;
    for (const { method, parameter, isOptional } of this.#methods) {
      if (isOptional && !this.#reportsLater(method, parameter)) continue;
      let mentions = 0;
      if (CALLBACK_NAME.test(parameter.value)) tree.referencesTo([parameter], () => mentions++, method);
      if (mentions < 2 && !this.#called.has(variableOf(parameter))) continue;
      const { key } = method;
      uses.takeCallbacks.push({ method: String(key!.value), line: tree.placeOf(key!)[0], parameter: parameter.value });
    }
  }
}
