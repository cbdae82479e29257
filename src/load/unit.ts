import path from 'node:path';
import type { Job } from './compile/compile.js';
import type { Compiled } from './compiled.js';
import { readText, statOf } from './files.js';
import { declaredFormat } from './resolve/manifest.js';
import { diskMap, memo } from './memo.js';
import { isSettled, stampOf, wallClock } from './cache/stamp.js';
import { mayBeStored, readStored, store } from './cache/store.js';
import { settingsFor } from './tsconfig/tsconfig.js';

const { parse, stringify } = JSON;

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

export interface Unit extends Compiled, Origin {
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
  return `${declaredFormat(file) === 'module'},${settingsText(path.dirname(file))}`;
}

// A record is the lengths of three texts, and the texts.
const TEXTS = 3;

function stored(file: string): Unit | undefined {
  const bytes = readStored(file);
  if (!bytes) return undefined;
  let end = TEXTS * 4;
  const text = (index: number): string => bytes.toString('utf8', end, (end += bytes.readUInt32LE(index * 4)));
  const [[options, digest, stamp, facts], mappings, code] = [parse(text(0)), text(1), text(2)];
  return { file, options, digest, stamp: stamp ?? undefined, facts, mappings, code };
}

/** Has a unit written to the cache at the next save. */
function keep(unit: Unit): Unit {
  store(unit.file, unit.file, () => {
    const texts = [stringify([unit.options, unit.digest, unit.stamp, unit.facts]), unit.mappings, unit.code];
    const bytes = Buffer.from('0000'.repeat(TEXTS) + texts.join(''));
    texts.forEach((text, index) => bytes.writeUInt32LE(Buffer.byteLength(text), index * 4));
    return bytes;
  });
  return unit;
}

function compiler(): typeof import('./compile/compile.js') {
  return require('./compile/compile.js');
}

function read(file: string): { job: Job; origin: Origin } {
  const { hash } = require('node:crypto') as typeof import('node:crypto');
  const time = wallClock();
  const stats = statOf(file);
  const source = readText(file);
  const stamp = isSettled(stats, time) ? stampOf(stats) : undefined;
  return {
    job: {
      file,
      source,
      settings: settingsFor(path.dirname(file)).compile,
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
