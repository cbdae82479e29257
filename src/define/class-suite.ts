import { failureFromError } from '../assert/failure.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { EMPTY_SUITE, type EachHooks, type Requirements, type Suite, type Test } from '../model/suite.js';
import { eachHooksOf, suiteHooksOf } from './class-hooks.js';
import { placeOf, problemsOf } from './class-problems.js';
import { construct } from './construct.js';
import { classMarks, type Class, type Marks } from './declarations.js';
import { gateFor } from './gates/gates.js';
import { instancesOf, type Instance } from './instances.js';
import { layersOf, staticOf } from './layers.js';
import { callMethod } from './modifiers.js';
import { originOf } from './origins.js';
import { editTags } from './tags.js';
import { NO_MARKS, testMethodsOf, type TestMethod } from './test-methods.js';
import { isRole } from './roles/test-role.js';

/** What the marks of a test, and of all that holds it, come to. */
interface Terms extends Pick<Marks, 'top' | 'skip' | 'todo' | 'timeout' | 'retries'> {
  tags: readonly string[];
  requires: readonly Requirements[];
}

/** The marks of something within those of what holds it: tags and requirements add up, and the rest is replaced. */
function within(outer: Terms, inner: Marks): Terms {
  return {
    tags: inner.tags ? editTags(outer.tags, inner.tags) : outer.tags,
    requires: inner.requires ? [...outer.requires, ...inner.requires] : outer.requires,
    top: inner.top ?? outer.top,
    skip: inner.skip ?? outer.skip,
    todo: inner.todo ?? outer.todo,
    timeout: inner.timeout ?? outer.timeout,
    retries: inner.retries ?? outer.retries,
  };
}

/** A role's own marks hold for the tests that it brings; those of a role with no tests hold for the whole class. */
function isForWholeClass(layer: Class): boolean {
  return !isRole(layer) || testMethodsOf(layer).size === 0;
}

function lineIn(file: string, layer: Class, member?: string): number | undefined {
  const origin = originOf(layer);
  if (origin?.file !== file) return undefined;
  if (member === undefined) return origin.outline.line;
  const { members } = origin.outline;
  for (let index = members.length - 1; index >= 0; index--)
    if (members[index]!.name === member) return members[index]!.line;
  return undefined;
}

interface Setting {
  Class: Class;
  file: string;
  hooks: EachHooks;
  terms: Terms;
  roles: readonly Class[];
}

function testFrom(
  { name, layer, firstLayer, marks: own }: TestMethod,
  { Class, file, hooks, terms: outer, roles }: Setting,
): Test {
  let around = outer;
  for (const role of roles) if (layersOf(role).includes(firstLayer)) around = within(around, classMarks(role));
  const marks = own === NO_MARKS ? around : within(around, own);
  return {
    kind: 'test',
    name,
    line: lineIn(file, layer, name),
    locate: () => placeOf(layer, name),
    origin: layer === Class ? undefined : layer.name,
    tags: marks.tags,
    top: marks.top,
    skip: marks.skip,
    todo: marks.todo,
    timeout: marks.timeout,
    retries: marks.retries,
    gate: marks.requires.length > 0 ? gateFor(marks.requires, file) : undefined,
    hooks,
    body: (subject) => callMethod(subject, name),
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
  let terms: Terms = { tags: [], requires: [] };
  const roles: Class[] = [];
  for (const layer of layers) {
    if (isForWholeClass(layer)) terms = within(terms, classMarks(layer));
    else roles.push(layer);
  }
  // The class as a whole is skipped or gated, so its tests need not be.
  const { skip, requires } = terms;
  terms.skip = undefined;
  terms.requires = [];
  const setting = { Class, file, terms, hooks: eachHooksOf(Class), roles };
  const children: Test[] = [];
  methods.forEach((method) => children.push(testFrom(method, setting)));
  const { startup, shutdown, runHooksOnSkip } = suiteHooksOf(Class);
  const plain: Suite = {
    kind: 'class',
    name,
    line: lineIn(file, Class),
    locate: () => placeOf(Class),
    problems,
    skip: skip ?? (methods.size === 0 ? 'no test methods' : undefined),
    gate: requires.length > 0 ? gateFor(requires, file) : undefined,
    timeout: terms.timeout,
    children,
    startup,
    shutdown,
    runHooksOnSkip,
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
