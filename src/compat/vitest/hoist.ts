import { declaredBy, unwrapped, type Node } from '../../load/compile/node.js';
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
  const starts: number[] = [];
  tree.walk(
    ['import'],
    ({ type, kind, span }) => void ((type === 'Import' || kind === 'import.meta') && starts.push(span.start)),
    node,
  );
  const ends = [...starts, node.span.end];
  return ends
    .map((end, index) => tree.slice(index === 0 ? node.span.start : starts[index - 1]! + 'import'.length, end))
    .join(LOADER);
}

function hoist(source: Source, allowsNested: boolean): void {
  const { tree, edits, job, prologue } = source;
  const functions = new Map<number, string>();
  const nameFor = (node: Node): string =>
    functions.set(node.span.start, `$hoisted${functions.size}`).get(node.span.start)!;
  const hoisted = new Set<Node>();
  for (const statement of tree.program.body) {
    const expressions = statement.declarations?.map(({ init }) => init) ?? [
      statement.type === 'ExpressionStatement' ? statement.expression : null,
    ];
    if (!expressions.some(isHoisted)) continue;
    for (const expression of expressions) if (expression) hoisted.add(withoutAwait(expression));
    wrap(source, statement, nameFor(statement));
  }
  tree.walk([...HOISTED, 'doMock', 'doUnmock'], (node) => {
    const method = node.type === 'CallExpression' ? methodOf(node) : undefined;
    if (!method || !/^(?:(?:un)?mock|do(?:Mock|Unmock)|hoisted)$/.test(method)) return;
    // `vi.mock(import('./a'))` only gives the factory its types.
    const first = node.arguments?.[0]?.expression;
    const imported = first && withoutAwait(first);
    const specifier = imported?.callee?.type === 'Import' ? tree.textOf(imported.arguments![0]!.expression) : undefined;
    if (specifier) edits.replace(first!, specifier);
    if (!isHoisted(node) || hoisted.has(node)) return;
    const [line, column] = tree.placeOf(node);
    if (!allowsNested)
      throw new UserError(`vi.${method} must be at the top level of its file.`, { file: job.file, line, column });
    if (method === 'hoisted') return;
    const args = node.arguments!.map(({ expression }, index) => (index === 0 && specifier) || copyOf(tree, expression));
    source.epilogue.push(`function ${nameFor(node)}(){${tree.textOf(node.callee!)}(${args})}`);
    edits.replace(node, 'void 0');
    return false;
  });
  const inOrder = [...functions].sort(([a], [b]) => a - b).map(([, name]) => name);
  if (inOrder.length > 0) prologue.push(`${LOADER}.hoisted=[${inOrder}]`);
}

/** Lets `vi.mock`, `vi.unmock` and `vi.hoisted` run before a file's imports. From vitest 5 they may not be nested. */
export function hoistMocks(allowsNested: boolean): Rewrite {
  return { name: `vi.mock ${allowsNested}`, apply: (source) => hoist(source, allowsNested) };
}
