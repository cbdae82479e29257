import path from 'node:path';
import { compile, type Job } from './compile/compile.js';
import type { Compiled } from './compiled.js';
import { readText, statOf } from './files.js';
import { declaredFormat } from './manifest.js';
import { isSettled, stampOf, wallClock } from './stamp.js';
import { readStored, store } from './store.js';
import { settingsFor } from './tsconfig.js';

const { parse, stringify } = JSON;

/** A compiled file, with what it was compiled from. */
export interface Unit extends Compiled {
  file: string;
  source: string;
  /** The settings that it was compiled with, as text. */
  options: string;
  /** The file's stamp, if a later change is sure to alter it. */
  stamp: string | undefined;
}

const units = new Map<string, Unit>();

function stored(file: string): Unit | undefined {
  const bytes = readStored(file);
  return bytes && (parse(bytes.toString()) as Unit);
}

function keep(unit: Unit): Unit {
  units.set(unit.file, unit);
  store(unit.file, () => Buffer.from(stringify(unit)));
  return unit;
}

/** The file as it is now, compiled. */
export function unitOf(file: string): Unit {
  const settings = settingsFor(path.dirname(file)).compile;
  const isModule = declaredFormat(file) === 'module';
  const options = stringify([isModule, settings]);
  const time = wallClock();
  const stats = statOf(file);
  const known = units.get(file) ?? stored(file);
  if (known?.options === options && known.stamp === stampOf(stats)) {
    units.set(file, known);
    return known;
  }
  const stamp = isSettled(stats, time) ? stampOf(stats) : undefined;
  const job: Job = { file, source: readText(file), settings, isModule };
  if (known?.options === options && known.source === job.source) return keep(Object.assign(known, { stamp }));
  return keep({ ...compile(job), file, source: job.source, options, stamp });
}
