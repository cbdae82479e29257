import { failureFromError } from '../assert/failure.js';
import { UserError } from '../model/errors.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { EMPTY_SUITE, type EachHooks, type Suite, type Test } from '../model/suite.js';
import { assignedTestsCheck, mayAssignTests } from './assigned-tests.js';
import { caseExpander } from './case-tests.js';
import { eachHooksOf, suiteHooksOf } from './class-hooks.js';
import { callbackProblem, placeOf, problemsOf } from './class-problems.js';
import { construct, constructForTest } from './construct.js';
import { classMarks, type Class, type Marks } from './declarations.js';
import { gateFor } from './gates/gates.js';
import { instancesOf, type Instance } from './instances.js';
import { layersOf, staticOf } from './layers.js';
import { callMethod } from './modifiers.js';
import { originOf } from './origins.js';
import { editTags } from './tags.js';
import { NO_MARKS, testMethodsOf, type TestMethod } from './test-methods.js';
import { isRole } from './roles/test-role.js';

/** Combines a class's or role's marks with those inside it. Tags and requirements add up, and the rest is replaced. */
function within(outer: Marks, inner: Marks): Marks {
  return {
    ...outer,
    ...inner,
    tags: editTags(outer.tags ?? [], inner.tags ?? []),
    requires: [...(outer.requires ?? []), ...(inner.requires ?? [])],
  };
}

/** A role's marks apply to its own tests. If it has no tests, they apply to the whole class. */
function isForWholeClass(layer: Class): boolean {
  return !isRole(layer) || testMethodsOf(layer).size === 0;
}

function lineIn(file: string, layer: Class, member?: string): number | undefined {
  const origin = originOf(layer);
  if (origin?.file !== file) return undefined;
  if (member === undefined) return origin.outline.line;
  return (origin.memberLines ??= new Map(origin.outline.members.map(({ name, line }) => [name, line]))).get(member);
}

/** What all the tests of a class share. */
interface Shared {
  Class: Class;
  file: string;
  hooks: EachHooks;
  construct: Test['construct'];
  marks: Marks;
  /** The roles whose marks apply only to their own tests. */
  roles: readonly Class[];
}

function testFrom({ name, method, layer, firstLayer, marks: own }: TestMethod, shared: Shared): Test {
  const { Class, file, hooks, roles } = shared;
  let { marks } = shared;
  for (const role of roles) if (layersOf(role).includes(firstLayer)) marks = within(marks, classMarks(role));
  if (own !== NO_MARKS) marks = within(marks, own);
  return {
    kind: 'test',
    name,
    line: lineIn(file, layer, name),
    locate: () => placeOf(layer, name),
    origin: layer === Class ? undefined : layer.name,
    tags: marks.tags ?? [],
    top: marks.top,
    skip: marks.skip,
    todo: marks.todo,
    timeout: marks.timeout,
    retries: marks.retries,
    gate: gateFor(marks.requires, file),
    construct: shared.construct,
    hooks,
    body(subject) {
      const problem = callbackProblem(layer, name, method);
      if (problem) throw new UserError(`${layer.name}.${name} ${problem}`, placeOf(layer, name));
      return callMethod(subject, name);
    },
  };
}

function instanceSuite(Class: Class, plain: Suite, { name, args, place, problem }: Instance): Suite {
  return {
    ...plain,
    kind: 'instance',
    name,
    gate: undefined,
    problems: args ? [] : [failureFromError(problem, place ?? plain.locate())],
    dataFile: place?.file,
    locate: () => place ?? plain.locate(),
    construct: () => construct(Class, args, place),
  };
}

/** The suite of a test class. `file` is its test file; given `args`, it runs once with those and not its `instances`. */
export function classSuite(Class: Class, name: string, file: string, args?: object): Suite {
  const methods = testMethodsOf(Class);
  const problems = problemsOf(Class, methods, file);
  const layers = layersOf(Class);
  const roles = layers.filter((layer) => !isForWholeClass(layer));
  const wholeClass = layers.filter((layer) => !roles.includes(layer)).map(classMarks);
  // The class is skipped as a whole, so its tests do not inherit `skip` and `requires`.
  const { skip, requires, ...marks } = wholeClass.reduce(within, {});
  const perTest = staticOf(Class, 'instancePerTest') ? constructForTest : undefined;
  const shared = { Class, file, marks, hooks: eachHooksOf(Class), roles, construct: perTest };
  const withCases = new Map<Test, unknown>();
  const children = Array.from(methods.values(), (method) => {
    const test = testFrom(method, shared);
    if (method.marks.cases) withCases.set(test, method.marks.cases.given);
    return test;
  });
  const hooks = suiteHooksOf(Class);
  const hasSetUp = hooks.startup.length + shared.hooks.setup.length > 0;
  const plain: Suite = {
    kind: 'class',
    name,
    line: lineIn(file, Class),
    locate: () => placeOf(Class),
    problems,
    skip: skip ?? (methods.size === 0 && !mayAssignTests(Class) ? 'no test methods' : undefined),
    gate: gateFor(requires, file),
    timeout: marks.timeout,
    children,
    expandCases: withCases.size > 0 ? caseExpander(Class, children, withCases) : undefined,
    ...hooks,
    shutdown: hasSetUp ? [assignedTestsCheck(Class), ...hooks.shutdown] : hooks.shutdown,
    concurrency: Number(staticOf(Class, 'concurrency') ?? 1),
    construct: () => construct(Class, args),
  };
  if (args || !layers.some((layer) => 'instances' in layer)) return plain;
  const instances = async (): Promise<Suite[]> => {
    const found = await instancesOf(Class);
    return withoutTimeLimit(() => found.map((one) => instanceSuite(Class, plain, one)));
  };
  return { ...plain, ...EMPTY_SUITE, problems, children, construct: undefined, instances };
}
