import type { Job } from './compile/compile.js';
import type { Compiled } from './compiled.js';
import { folderOf, readText, statOf } from './files.js';
import { declaredFormat } from './resolve/manifest.js';
import { noSuchFile } from './resolve/not-found.js';
import { diskMap, memo } from './memo.js';
import { isSettled, stampOf, wallClock } from './cache/stamp.js';
import { mayBeStored, readStored, store } from './cache/store.js';
import { settingsFor } from './tsconfig/tsconfig.js';

const { parse, stringify } = JSON;

const LINE_END = 10;

/** What a file was compiled from. */
interface Origin {
  file: string;
  /** The settings, as text. */
  options: string;
  /** A hash of the source. */
  digest: string;
  /** The file's stamp, if any later change is sure to alter it. Otherwise the source has to be read. */
  stamp: string | undefined;
}

export interface Unit extends Omit<Compiled, 'mappings'>, Origin {
  /** Left in the cache until `mappingsOf` is asked, since only a failure needs them. */
  mappings?: string;
  /** Whether this process compiled it. */
  isNew?: true;
}

const units = new Map<string, Unit>();
/** The units that have been checked against the disk since it was last forgotten. */
export const checkedUnits = diskMap<Unit>();

const settingsText = memo((folder) =>
  Object.values(settingsFor(folder).compile)
    .map((each) => stringify(each))
    .join(),
);

function optionsOf(file: string): string {
  return `${declaredFormat(file) === 'module'},${settingsText(folderOf(file))}`;
}

// A record is a line of JSON, and the code.
function stored(file: string): Unit | undefined {
  const bytes = readStored(file);
  if (!bytes) return undefined;
  const end = bytes.indexOf(LINE_END);
  const { options, digest, stamp, facts } = parse(bytes.toString('utf8', 0, end)) as Unit;
  return { file, options, digest, stamp, facts, code: bytes.toString('utf8', end + 1) };
}

/** Has a unit written to the cache at the next save. */
function keep(unit: Unit): Unit {
  const { file, options, digest, stamp, facts, code, mappings } = unit;
  store(file, file, () => Buffer.from(`${stringify({ options, digest, stamp, facts })}\n${code}`));
  if (mappings !== undefined) storeBeside(unit, 'mappings', () => Buffer.from(mappings));
  return unit;
}

/** What is kept of a unit in records of their own. Each starts with a label that says what it was made from. */
type Extra = 'mappings' | 'bytecode';

const labelOf = ({ options, digest }: Unit): string => `${options} ${digest}\n`;

export function storeBeside(unit: Unit, extra: Extra, contents: () => Buffer): void {
  store(`${extra} ${unit.file}`, unit.file, () => Buffer.concat([Buffer.from(labelOf(unit)), contents()]));
}

export function storedBeside(unit: Unit, extra: Extra): Buffer | undefined {
  const bytes = readStored(`${extra} ${unit.file}`);
  const end = (bytes?.indexOf(LINE_END) ?? 0) + 1;
  return bytes?.toString('utf8', 0, end) === labelOf(unit) ? bytes.subarray(end) : undefined;
}

function compiler(): typeof import('./compile/compile.js') {
  return require('./compile/compile.js');
}

function read(file: string): { job: Job; origin: Origin } {
  const { hash } = require('node:crypto') as typeof import('node:crypto');
  const time = wallClock();
  const stats = statOf(file);
  if (!stats?.isFile()) throw noSuchFile(file);
  const source = readText(file);
  const stamp = isSettled(stats, time) ? stampOf(stats) : undefined;
  return {
    job: {
      file,
      source,
      settings: settingsFor(folderOf(file)).compile,
      isModule: declaredFormat(file) === 'module',
    },
    origin: { file, options: optionsOf(file), digest: hash('sha1', source, 'base64'), stamp },
  };
}

function refreshed(file: string, earlier: Unit | undefined): Unit {
  const known = earlier?.options === optionsOf(file) ? earlier : undefined;
  if (known?.stamp !== undefined && known.stamp === stampOf(statOf(file))) return known;
  const { job, origin } = read(file);
  if (known?.digest !== origin.digest) return keep({ ...compiler().compile(job), ...origin, isNew: true });
  return known.stamp === origin.stamp ? known : keep(Object.assign(known, origin));
}

/** The file as it is now, compiled. */
export function unitOf(file: string): Unit {
  const unit = refreshed(file, units.get(file) ?? stored(file));
  units.set(file, unit);
  checkedUnits.set(file, unit);
  return unit;
}

/** The `mappings` of a unit's source map. There are none if the cache has lost them, and the file has changed since. */
export function mappingsOf(unit: Unit): string | undefined {
  unit.mappings ??= storedBeside(unit, 'mappings')?.toString();
  if (unit.mappings !== undefined || !statOf(unit.file)?.isFile()) return unit.mappings;
  const { job, origin } = read(unit.file);
  if (origin.digest !== unit.digest || origin.options !== unit.options) return undefined;
  unit.mappings = compiler().compile(job).mappings;
  return keep(unit).mappings;
}

/** Whether no version of the file has been compiled yet. */
export function isCold(file: string): boolean {
  return !units.has(file) && !mayBeStored(file);
}

/** Compiles a file on another thread, for `unitOf` to find. */
export async function compileAhead(file: string): Promise<Unit> {
  const { job, origin } = read(file);
  const unit: Unit = { ...(await compiler().compileAside(job)), ...origin, isNew: true };
  if (!units.has(file)) units.set(file, keep(unit));
  return unit;
}
