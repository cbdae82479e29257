// Makes `ok(user.age >= limit())` keep the value of each part, for its failure to show. It becomes, in short:
//   ok(($parts = {}, ($parts['user.age'] = user.age) >= ($parts['limit()'] = limit())), undefined, $parts)
import { PARTS, PARTS_MARK } from '../compiled.js';
import { unwrapped, type Node } from './node.js';
import type { Rewrite, Source } from './rewrite.js';

const { stringify } = JSON;

const LONGEST_LABEL = 60;

/** The kinds of expression whose value is worth showing. That of a literal or a function can be read in the source. */
const SHOWN =
  /^(?:Identifier|(?:Member|SuperProp|Call|New|Await|Binary|Unary|Update|Conditional|OptionalChaining|TaggedTemplate)Expression)$/;

/** Whether a value only repeats what its operands show, as for `!a` and `a && b`, or is a literal such as `-1`. */
function isObvious({ type, operator, argument, value }: Node): boolean {
  if (type === 'Identifier') return /^(?:undefined|NaN|Infinity|[A-Z].*[a-z].*)$/.test(value);
  if (type === 'UnaryExpression') return operator === '!' || argument!.type.endsWith('Literal');
  return type === 'BinaryExpression' && /^(?:&&|\|\||[!=]==?|[<>]=?|in|instanceof)$/.test(operator!);
}

/** A class, an enum or a namespace says nothing, and the environment may hold secrets. */
function isScope(object: Node): boolean {
  return /^(?:[A-Z].*|env|process|globalThis|window)$/.test((object.property ?? object).value ?? '');
}

/** The parts of one call's expression. */
class Parts {
  /** Outermost first. */
  readonly found: Node[] = [];

  constructor(whole: Node) {
    this.#addInside(unwrapped(whole), true);
  }

  #add(written: Node, showsObject = true): void {
    const node = unwrapped(written);
    if (SHOWN.test(node.type) && !isObvious(node)) this.found.push(node);
    this.#addInside(node, showsObject);
  }

  #addInside(node: Node, showsObject: boolean): void {
    const { type, operator } = node;
    if (type === 'MemberExpression') {
      // One level is enough: `cart.items.length` shows the items, and not the whole cart.
      if (showsObject && !isScope(unwrapped(node.object!))) this.#add(node.object!, false);
      if (node.property!.type === 'Computed') this.#add(node.property!.expression!);
    } else if (type === 'OptionalChainingExpression') {
      this.#addInChain(node);
    } else if (type === 'CallExpression' || type === 'NewExpression') {
      // The callee stays as it is, so that a method keeps its `this`.
      const callee = unwrapped(node.callee!);
      if (type === 'CallExpression' && callee.type === 'MemberExpression') this.#addInside(callee, true);
      for (const { expression } of node.arguments ?? []) this.#add(expression);
    } else if (type === 'AwaitExpression') {
      this.#addInside(unwrapped(node.argument!), showsObject);
    } else if (type !== 'UnaryExpression' || (operator !== 'typeof' && operator !== 'delete')) {
      for (const operand of operandsOf(node)) this.#add(operand);
    }
  }

  /** Brackets around a link of `a?.b.c` would change what is skipped, so only its start and its arguments are kept. */
  #addInChain(node: Node): void {
    if (node.type === 'TsNonNullExpression') return this.#addInChain(node.expression!);
    const link = node.type === 'OptionalChainingExpression' ? node.base! : undefined;
    if (!link) return isScope(node) ? undefined : this.#add(node, false);
    const head = link.object ?? link.callee!;
    if (link.object || head.type === 'OptionalChainingExpression') this.#addInChain(head);
    for (const { expression } of link.arguments ?? []) this.#add(expression);
  }
}

function operandsOf(node: Node): Node[] {
  if (node.type === 'BinaryExpression') return [node.left!, node.right!];
  if (node.type === 'ConditionalExpression') return [node.test!, node.consequent!, node.alternate!];
  if (node.type === 'UnaryExpression') return [node.argument!];
  // Those of a template, or of a comma expression.
  return (node.template ?? node).expressions ?? [];
}

function labelOf(text: string, taken: Set<string>): string {
  const flat = text.replaceAll(/\s*\n\s*\./g, '.').replaceAll(/\s*\n\s*/g, ' ');
  let label = flat.length > LONGEST_LABEL ? `${flat.slice(0, LONGEST_LABEL)}…` : flat;
  // Two calls that are written alike may give different values.
  while (taken.has(label)) label += ' ';
  taken.add(label);
  return label;
}

function keepParts({ tree, edits }: Source, call: Node, parts: Node[], variable: string): void {
  const [value, description] = call.arguments!.map(({ expression }) => expression);
  const labels = new Set<string>();
  edits.after(description ?? value!, `${description ? '' : ',void 0'},${variable}`);
  edits.before(value!, `(${variable}={"":"${PARTS_MARK}"},`);
  edits.after(value!, ')');
  for (const part of parts) {
    edits.before(part, `(${variable}[${stringify(labelOf(tree.textOf(part), labels))}]=`);
    edits.after(part, ')');
  }
}

/** The variables are local to the function, so that calls which overlap or recurse each keep their own values. */
function declare({ edits }: Source, names: string, body: Node | undefined, firstImport: Node): void {
  if (!body) return edits.before(firstImport, `var ${names};`);
  if (body.type === 'FunctionBody') return edits.before(body.span.end - 1, `;var ${names}`);
  edits.before(body, `{var ${names};return `);
  edits.after(body, '}');
}

function apply(source: Source): void {
  const { syntax, tree } = source;
  const calls = [
    ...tree.callsOf(syntax.localsOf('testsfor', 'ok')),
    ...tree.callsOf(syntax.localsOf('testsfor'), 'ok'),
  ];
  /** The variables of each function's body, by where it starts. */
  const variables = new Map<number | undefined, [Node | undefined, string[]]>();
  const kept = calls.flatMap((call) => {
    const args = call.arguments!;
    if (args.length === 0 || args.length > 2 || args.some(({ spread }) => spread)) return [];
    const { found } = new Parts(args[0]!.expression);
    return found.length === 0 ? [] : { call, found };
  });
  for (const { call, found } of kept.sort((a, b) => a.call.span.start - b.call.span.start)) {
    const variable = PARTS + call.span.start;
    const body = tree.bodyAround(call);
    variables.set(body?.span.start, [body, [...(variables.get(body?.span.start)?.[1] ?? []), variable]]);
    keepParts(source, call, found, variable);
  }
  for (const [body, names] of variables.values()) declare(source, names.join(), body, syntax.requests[0]!.node);
}

export const okParts: Rewrite = { name: 'ok-parts', apply };
