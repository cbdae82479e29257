import { currentScope } from '../../assert/scope.js';
import { UserError } from '../../model/errors.js';
import { reasonFrom, type EachHooks, type Hook, type Suite, type Test } from '../../model/suite.js';
import type { Block, BlockCase, Declaration, HookKind } from './model.js';
import type { BlockOptions } from './options.js';
import { gateFor } from '../gates/gates.js';
import { editTags } from '../tags.js';

function hooksOfKind(blocks: readonly Block[], kind: HookKind): Hook[] {
  return blocks.flatMap(({ hooks }) =>
    hooks[kind].map((hook) => ({ name: kind, run: () => (hook as () => unknown)() })),
  );
}

function hooksFor(blocks: readonly Block[], variant: BlockCase | undefined): EachHooks {
  const prepare = variant && [
    ...hooksOfKind(blocks, 'beforeCase'),
    { name: `testCase '${variant.name}'`, run: () => variant.prepare() },
  ];
  return {
    aroundAll: [],
    setup: [...(prepare ?? []), ...hooksOfKind(blocks, 'beforeEach')],
    aroundBody: blocks.flatMap(({ hooks }) =>
      hooks.aroundEach.map((hook) => ({ name: 'aroundEach', run: (_, next) => hook(next) })),
    ),
    teardown: hooksOfKind(blocks.toReversed(), 'afterEach'),
    runOnSkip: false,
  };
}

/** The innermost value of an option. */
function optionOf<Key extends keyof BlockOptions>(chain: readonly Declaration[], key: Key): BlockOptions[Key] {
  return chain.findLast(({ options }) => options[key] !== undefined)?.options[key];
}

function testFrom(declared: Declaration, blocks: readonly Block[], variant: BlockCase | undefined, file: string): Test {
  const { name, locate, options, body } = declared;
  const chain = [...blocks, declared];
  const plan = optionOf(chain, 'plan');
  return {
    kind: 'test',
    name: variant ? `${name} [${variant.name}]` : name,
    variant: variant?.name,
    locate,
    tags: editTags(
      [],
      chain.flatMap((link) => link.options.tags ?? []),
    ),
    skip: reasonFrom(options.skip, 'skipped'),
    todo: reasonFrom(optionOf(chain, 'todo'), 'not done yet'),
    timeout: optionOf(chain, 'timeout'),
    gate: gateFor(options.requires && [options.requires], file),
    hooks: hooksFor(blocks, variant),
    body() {
      if (plan !== undefined) currentScope().plan(plan);
      return body();
    },
  };
}

function brokenTest({ name, locate }: Declaration, problem: string): Test {
  const body = (): never => {
    throw new UserError(problem, locate());
  };
  return { kind: 'test', name, locate, tags: [], isBroken: true, retries: 0, hooks: hooksFor([], undefined), body };
}

/** The suite of a `describe` block in a test file. */
export function blockSuite(block: Block, file: string, outer: readonly Block[] = []): Suite {
  const blocks = [...outer, block];
  const cases = blocks.flatMap((link) => link.cases);
  const children = block.children.flatMap((child): (Suite | Test)[] => {
    if ('children' in child) return [blockSuite(child, file, blocks)];
    if (child.problem) return [brokenTest(child, child.problem)];
    return (cases.length > 0 ? cases : [undefined]).map((variant) => testFrom(child, blocks, variant, file));
  });
  return {
    kind: 'block',
    name: block.name,
    locate: block.locate,
    problems: block.problems,
    skip: reasonFrom(block.options.skip, 'skipped') ?? (children.length === 0 ? 'no tests' : undefined),
    gate: gateFor(block.options.requires && [block.options.requires], file),
    timeout: optionOf(blocks, 'timeout'),
    concurrency: optionOf(blocks, 'concurrency') ?? 1,
    mocks: block.mocks,
    startup: hooksOfKind([block], 'beforeAll'),
    shutdown: hooksOfKind([block], 'afterAll'),
    runHooksOnSkip: false,
    children,
  };
}
