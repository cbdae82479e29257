import { isGlobal, unwrapped, type Node } from '../../load/compile/node.js';
import type { Rewrite, Source } from '../../load/compile/rewrite.js';
import { UserError } from '../../model/errors.js';

/** The name under which a hoisted call reaches `jest` before `@jest/globals` has been imported. */
export const EARLY_JEST = '$jest';

/** Where the transformers differ. */
export interface HoistingRules {
  /** Whether a factory may use only some outer variables, as under babel-jest. */
  checksFactories?: boolean | undefined;
  /** Whether `let` and `const` become `var`, so that a factory that runs early reads `undefined` and does not throw. */
  emitsVar?: boolean | undefined;
}

const HOISTED = ['mock', 'unmock', 'deepUnmock', 'enableAutomock', 'disableAutomock'];
const NOT_CONSTANT = /^(?:Call|New|Member|TaggedTemplate|Await|OptionalChaining)Expression$|^JSX/;

/** The calls of a chain such as `jest.mock(a).mock(b)`, if it is one that jest hoists. */
function hoistedCalls(expression: Node, isJest: (node: Node) => boolean): Node[] | undefined {
  const { type, callee } = unwrapped(expression);
  if (type !== 'CallExpression' || !callee!.object || !HOISTED.includes(callee!.property!.value)) return undefined;
  const earlier = isJest(callee!.object) ? [] : hoistedCalls(callee!.object, isJest);
  return earlier && [...earlier, unwrapped(expression)];
}

function isConstant({ tree }: Source, value: Node): boolean {
  let isPlain = true;
  const visit = (node: Node): boolean => {
    isPlain &&= !NOT_CONSTANT.test(node.type);
    return !node.params;
  };
  tree.walk('all', visit, value);
  return isPlain;
}

/** babel-jest lets a factory use an outer variable only if its name starts with `mock`, or it is a constant. */
function constantsUsedBy(source: Source, factory: Node): Node[] {
  const { tree, syntax, job } = source;
  const statements = tree.program.body;
  const declarators = statements.flatMap(({ declarations = [] }) => declarations);
  const constants: Node[] = [];
  const visit = (node: Node): void => {
    if (node.type !== 'Identifier' || /^mock/i.test(node.value) || node.value in globalThis) return;
    const declarator = declarators.find(({ id }) => id!.value === node.value && id!.ctxt === node.ctxt);
    if (declarator?.init && isConstant(source, declarator.init)) {
      constants.push(
        ...statements.filter(({ declarations }) => declarations?.length === 1 && declarations[0] === declarator),
      );
    } else if (declarator || (syntax.importOf(node)?.[0].specifier ?? '@jest/globals') !== '@jest/globals') {
      const [line, column] = tree.placeOf(node);
      const message = `Under babel-jest, a factory of jest.mock cannot use the outer variable ${node.value}.`;
      throw new UserError(`${message} Start its name with 'mock'.`, { file: job.file, line, column });
    }
  };
  tree.walk('all', visit, factory);
  return constants;
}

const nameFor = (statement: Node): string => `$hoisted${statement.span.start}`;

/** Puts a statement in a function, which the language hoists, and returns the call. The statement keeps its line. */
function asFunction({ edits }: Source, statement: Node): string {
  const name = nameFor(statement);
  const { id, init } = statement.declarations?.[0] ?? {};
  if (init)
    edits.replace(
      { start: statement.span.start, end: init.span.start },
      `var ${id!.value};function ${name}(){${id!.value}=`,
    );
  else edits.before(statement, `function ${name}(){`);
  edits.after(statement, '}');
  return `${name}()`;
}

/** Moves each `jest.mock` to the start of its block, and at the top of a file above the imports. */
export function hoisting({ checksFactories = false, emitsVar = false }: HoistingRules = {}): Rewrite {
  return {
    name: `hoist ${checksFactories} ${emitsVar}`,
    apply(source) {
      const { tree, edits, syntax } = source;
      if (!tree.source.includes('jest')) return;
      const imported = syntax.localsOf('@jest/globals', 'jest');
      const isJest = (node: Node): boolean =>
        isGlobal(node)
          ? node.value === 'jest'
          : imported.some(({ value, ctxt }) => value === node.value && ctxt === node.ctxt);
      const constants = new Set<Node>();
      const atTop: Node[] = [];
      tree.walk(HOISTED, (node, parent) => {
        const calls = node.type === 'ExpressionStatement' && hoistedCalls(node.expression!, isJest);
        if (!calls) return;
        if (Array.isArray(parent.stmts)) {
          // The call goes in first, since the statement may start right after the brace.
          edits.before(parent.span.start + 1, `${nameFor(node)}();`);
          asFunction(source, node);
        }
        if (parent !== tree.program) return;
        atTop.push(node);
        tree.referencesTo(imported, (reference) => edits.replace(reference, EARLY_JEST), node);
        const factories = checksFactories ? calls.flatMap((call) => call.arguments![1]?.expression ?? []) : [];
        for (const constant of factories.flatMap((factory) => constantsUsedBy(source, factory)))
          constants.add(constant);
      });
      for (const statement of emitsVar && atTop.length > 0 ? tree.program.body : []) {
        const { kind, span, declare } = statement;
        if ((kind === 'const' || kind === 'let') && !declare && !constants.has(statement))
          edits.replace({ start: span.start, end: span.start + kind.length }, 'var');
      }
      source.prologue.push(...[...constants, ...atTop].map((statement) => asFunction(source, statement)));
    },
  };
}
