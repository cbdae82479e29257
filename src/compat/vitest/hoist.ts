import { declaredBy, inPlaceOfImport, unwrapped, type Node } from '../../load/compile/node.js';
import type { Rewrite, Source } from '../../load/compile/rewrite.js';
import type { Tree } from '../../load/compile/tree.js';
import { LOADER } from '../../load/compiled.js';
import { UserError } from '../../model/errors.js';

const HOISTED = ['mock', 'unmock', 'hoisted'];

/** The name of the method, if a node is a call of `vi.something`. */
function methodOf(node: Node): string | undefined {
  const { object, property } = node.type === 'CallExpression' ? node.callee! : node;
  return object?.value === 'vi' || object?.value === 'vitest' ? property?.value : undefined;
}

function withoutAwait(node: Node): Node {
  const bare = unwrapped(node);
  return bare.type === 'AwaitExpression' ? withoutAwait(bare.argument!) : bare;
}

function isHoisted(expression: Node | null | undefined): boolean {
  const call = expression && withoutAwait(expression);
  return call?.type === 'CallExpression' && HOISTED.includes(methodOf(call) ?? '');
}

/** Makes a statement the body of a function, which the language hoists. Its variables stay in the file's scope. */
function wrap({ edits }: Source, statement: Node, name: string): void {
  const variables = statement.declarations ? declaredBy(statement).map(({ value }) => value) : [];
  const setter = `function ${name}$set(...values){[${variables}]=values}`;
  edits.before(statement, `async function ${name}(){`);
  edits.after(statement, variables.length > 0 ? `;${name}$set(${variables})}var ${variables};${setter}` : '}');
}

/** The text of a node, with the loader in place of `import`, as in the rest of the file. */
function copyOf(tree: Tree, node: Node): string {
  let text = '';
  let done = node.span.start;
  const replaceImport = (each: Node): void => {
    if (each.type !== 'Import' && each.kind !== 'import.meta') return;
    text += tree.slice(done, each.span.start) + inPlaceOfImport(each);
    done = each.span.start + 'import'.length;
  };
  tree.walk(['import'], replaceImport, node);
  return text + tree.slice(done, node.span.end);
}

/** The functions that run before a file's imports, by the position of what they stand for. */
class Hoisting {
  readonly #names = new Map<number, string>();
  readonly #calls = new Set<Node>();

  constructor(
    private readonly source: Source,
    private readonly allowsNested: boolean,
  ) {}

  apply(): void {
    const { tree, prologue } = this.source;
    for (const statement of tree.program.body) this.#hoistStatement(statement);
    tree.walk([...HOISTED, 'doMock', 'doUnmock', 'glob'], (node) =>
      node.type === 'CallExpression' ? this.#hoistCall(node) : undefined,
    );
    const inOrder = [...this.#names].sort(([a], [b]) => a - b).map(([, name]) => name);
    if (inOrder.length > 0) prologue.push(`${LOADER}.hoisted=[${inOrder}]`);
  }

  #nameAt(position: number): string {
    const name = `$hoisted${this.#names.size}`;
    this.#names.set(position, name);
    return name;
  }

  #hoistStatement(statement: Node): void {
    const { type, declarations, expression, span } = statement;
    const values =
      declarations?.flatMap(({ init }) => init ?? []) ?? (type === 'ExpressionStatement' ? [expression!] : []);
    if (!values.some(isHoisted)) return;
    for (const value of values) this.#calls.add(withoutAwait(value));
    wrap(this.source, statement, this.#nameAt(span.start));
  }

  /** Returns `false` if the call has been moved. */
  #hoistCall(call: Node): false | undefined {
    const { tree, edits, job } = this.source;
    const { object, property } = call.callee!;
    // Vite turns it into imports, which come after the mocks.
    if (object?.kind === 'import.meta' && property!.value === 'glob') return this.#move(call, tree.program.span.end);
    const method = methodOf(call) ?? '';
    // `vi.mock(import('./a'))` only gives the factory its types.
    const first = /^(?:(?:un)?mock|do(?:Mock|Unmock))$/.test(method) ? call.arguments![0]?.expression : undefined;
    const imported = first && withoutAwait(first);
    const specifier = imported?.callee?.type === 'Import' ? tree.textOf(imported.arguments![0]!.expression) : undefined;
    if (specifier) edits.replace(first!, specifier);
    if (!isHoisted(call) || this.#calls.has(call)) return undefined;
    if (this.allowsNested) return this.#move(call, 0, specifier);
    const [line, column] = tree.placeOf(call);
    throw new UserError(`vi.${method} must be at the top level of its file.`, { file: job.file, line, column });
  }

  /** Moves a call to a function at the end of the file, and leaves its result in its place. */
  #move(call: Node, delay: number, firstArgument?: string): false {
    const { tree, edits, epilogue } = this.source;
    const name = this.#nameAt(call.span.start + delay);
    const args = call.arguments!.map(
      ({ expression }, index) => (index === 0 && firstArgument) || copyOf(tree, expression),
    );
    epilogue.push(
      `var ${name}$result;async function ${name}(){${name}$result=await ${copyOf(tree, call.callee!)}(${args})}`,
    );
    edits.replace(call, `${name}$result`);
    return false;
  }
}

/**
 * Lets `vi.mock`, `vi.unmock`, `vi.hoisted` and `import.meta.glob` run before a file's imports. From vitest 5, the first
 * three may not be nested.
 */
export function hoistMocks(allowsNested: boolean): Rewrite {
  return { name: `vi.mock ${allowsNested}`, apply: (source) => new Hoisting(source, allowsNested).apply() };
}
