import { currentContext } from '../load/context.js';
import { UserError } from '../model/errors.js';
import { andThen } from '../model/maybe-async.js';
import type { Place } from '../model/result.js';
import type { Constructed } from '../model/suite.js';
import { conflictProblem, fieldProblem, placeOf } from './class-problems.js';
import type { Class } from './declarations.js';
import { classObjects } from './fixture-store.js';
import { fieldsOf, fillFields, guardFields } from './has.js';
import { findMethod } from './modifiers.js';
import { unmetRequirements } from './roles/requirements.js';
import { fieldConflicts } from './roles/fields.js';

const madeFrom = new WeakMap<object, Parameters<typeof construct>>();

function problemsIn(Class: Class, instance: object): string[] {
  // A method that the constructor or a decorator binds to the instance still runs.
  const isBound = (name: string): boolean => Boolean(findMethod(instance, name) && findMethod(Class.prototype, name));
  const fields = Object.keys(instance).filter((name) => name.startsWith('test_') && !isBound(name));
  return [
    ...fields.map((name) => `${Class.name}.${name} ${fieldProblem(name)}`),
    ...fieldConflicts(instance).map((conflict) => conflictProblem(Class, conflict)),
    ...unmetRequirements(Class, instance),
  ];
}

/** Makes the object that a class's tests run on. `source` is the data file and line that `args` came from. */
export function construct(Class: Class, args: object = {}, source?: Place): Constructed | Promise<Constructed> {
  const instance: object = Reflect.construct(Class, []);
  const fields = fieldsOf(Class);
  const conclude = (wrongArguments: readonly string[]): Constructed => {
    const where = source
      ? ` (${currentContext().relative(source.file)}${source.line ? `, line ${source.line}` : ''})`
      : '';
    const problems = [...problemsIn(Class, instance), ...wrongArguments.map((problem) => problem + where)];
    if (problems.length > 0)
      throw new UserError(problems.join('\n'), source && wrongArguments.length > 0 ? source : placeOf(Class));
    guardFields(instance, fields);
    madeFrom.set(instance, [Class, args, source]);
    return { subject: instance };
  };
  return fields.size + Object.keys(args).length === 0
    ? conclude([])
    : fillFields(instance, fields, args).then(conclude);
}

/** For `instancePerTest`: a new object that is made as `shared` was, and that shares its class fixtures. */
export function constructForTest(shared: unknown): Constructed | Promise<Constructed> {
  return andThen(construct(...madeFrom.get(shared as object)!), (made) => {
    classObjects.set(made.subject as object, shared as object);
    return made;
  });
}
