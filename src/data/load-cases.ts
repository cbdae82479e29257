import { briefly } from '../compare/format.js';
import type { TypeLike } from '../compare/types/type.js';
import { currentContext } from '../load/context.js';
import { rewindTo, watchedTime } from '../model/heartbeat.js';
import { nameByDescription } from './case-names.js';
import { matchOf } from './cell.js';
import type { DataCase, DataFilesOptions, FieldTypes, ReadContext, Warn } from './data-case.js';
import { fieldFinder, type FieldFinder } from './field-names.js';
import { findDataFiles, type FoundFile } from './find.js';
import { tooManyDigits } from './numbers.js';
import { readCases } from './read-cases.js';
import { errorIn, setKey, type RawCase } from './raw-case.js';

type Args = Record<string, unknown>;

const isCase = (value: unknown): value is Args => Object.prototype.toString.call(value) === '[object Object]';

function keyedByField(data: Args, findField: FieldFinder, fail: (message: string) => Error): Args {
  const args: Args = {};
  for (const [key, value] of Object.entries(data)) {
    const field = findField(key) ?? key;
    if (Object.hasOwn(args, field)) throw fail(`two keys both stand for the field ${field}. Remove one.`);
    setKey(args, field, value);
  }
  return args;
}

async function wouldBeRounded(value: bigint, type: TypeLike | undefined): Promise<boolean> {
  const near = Number(value);
  if (!type || Number.isSafeInteger(near) || (await matchOf(type, value)) === 'fits') return false;
  return (await matchOf(type, near)) !== 'wrong kind';
}

/** A case's arguments, or `null` if the filter leaves it out. */
async function argsOf(
  file: string,
  raw: RawCase,
  index: number,
  { options, fields, findField, takesAnyColumns }: ReadContext,
): Promise<Args | unknown[] | null> {
  const { value, convert } = raw;
  const fail = (message: string): Error => errorIn(file, raw.line, message);
  if ('problem' in raw) throw raw.problem;
  const isArgumentList = (given: unknown): given is unknown[] => takesAnyColumns && Array.isArray(given);
  if (isArgumentList(value) && !options.filter) return value;
  // A filter may make cases out of anything, such as pairs.
  if (!isCase(value) && !options.filter) {
    const orList = takesAnyColumns ? ' or be a list of arguments,' : '';
    throw fail(`a case must have names and values, as in { "name": "Ana" },${orList} but this is ${briefly(value)}.`);
  }
  let data = isCase(value) && !convert ? keyedByField(value, findField, fail) : (value as Args);
  if (options.filter) {
    const rewritten = await options.filter(convert ? (await convert(data)).data : data, file, index);
    if (rewritten === null || isArgumentList(rewritten)) return rewritten;
    if (!isCase(rewritten)) {
      throw fail(`filter must return the case, or null to leave it out, but returned ${briefly(rewritten)}.`);
    }
    data = rewritten;
  }
  if (!convert) {
    for (const [key, given] of Object.entries(data)) {
      if (typeof given === 'bigint' && (await wouldBeRounded(given, fields.get(key))))
        throw fail(`${key}: ${tooManyDigits(given)}`);
    }
    return data;
  }
  // After a filter this is a second pass, for text that it moved into a field.
  const converted = await convert(data);
  if (converted.ambiguity) throw fail(converted.ambiguity);
  return converted.data;
}

async function rawCasesIn(found: FoundFile, reading: ReadContext): Promise<RawCase[]> {
  if ('problem' in found) return [{ problem: found.problem }];
  return readCases(found.file, reading).catch((problem: unknown) => [{ problem }]);
}

/** Every case of every file. It never rejects: what goes wrong becomes a case with a `problem`. */
export async function loadCases(
  paths: readonly string[],
  options: DataFilesOptions,
  declared: FieldTypes | undefined,
  warn: Warn = (message, place) => currentContext().warn(message, place),
): Promise<DataCase[]> {
  const fields = declared ?? new Map();
  const reading = { options, fields, takesAnyColumns: !declared, warn, findField: fieldFinder(fields) };
  const cases: DataCase[] = [];
  const began = watchedTime();
  for (const found of findDataFiles(paths, reading)) {
    rewindTo(began);
    const { file } = found;
    const fileName = currentContext().relative(file) || '.';
    for (const [index, raw] of (await rawCasesIn(found, reading)).entries()) {
      rewindTo(began);
      const name = raw.label ? `${fileName} ${raw.label}` : fileName;
      const place = raw.line === undefined ? { file } : { file, line: raw.line };
      try {
        const args = await argsOf(file, raw, index, reading);
        if (args) cases.push({ name, place, args });
      } catch (problem) {
        cases.push({ name, place, problem: problem ?? errorIn(file, raw.line, `${String(problem)} was thrown.`) });
      }
    }
  }
  return nameByDescription(cases);
}
