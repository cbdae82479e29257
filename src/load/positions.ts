import { pathToFileURL } from 'node:url';
import type { SourceMapSegment } from '@jridgewell/trace-mapping';
import type { RawMap, Shift } from './compiled.js';
import { readText } from './files.js';
import { tracerThrough } from './source-maps.js';
import { units, type Unit } from './unit.js';

/** A version 3 source map of one file. */
export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

/** The unit that was last evaluated for each file. */
export const evaluated = new Map<string, Unit>();

interface Decoded {
  /** The source map's segments, for each line of `code`. */
  lines: SourceMapSegment[][];
  code: string[];
}

const IMPORTED_CALLEE = /\(0, (_[^\s()]+\))$/;
const decodings = new WeakMap<Unit, Decoded>();

function traceMapping(): typeof import('@jridgewell/trace-mapping') {
  return require('@jridgewell/trace-mapping');
}

/** The written column for a column of an edited line. Inside new text there is none. */
function unshifted(column: number, shifts: readonly Shift[] = []): number | undefined {
  let growth = 0;
  for (const [, start, removed, added, isMapped] of shifts) {
    const offset = column - growth - start;
    if (offset < 0) break;
    if (offset < added) return offset === 0 && isMapped ? start : undefined;
    growth += added - removed;
  }
  return column - growth;
}

function segmentsOf({ mappings, shifts, lines, inputs = [] }: RawMap, file: string): SourceMapSegment[][] {
  const trace = tracerThrough(inputs, file);
  const { TraceMap, decodedMappings } = traceMapping();
  const shiftsIn: Shift[][] = [];
  for (const shift of shifts) (shiftsIn[shift[0]] ??= []).push(shift);
  return decodedMappings(new TraceMap({ version: 3, sources: [''], names: [], mappings })).map((segments) =>
    segments.map(([at, , line = lines, edited]) => {
      const column = line < lines ? unshifted(edited!, shiftsIn[line]) : undefined;
      const position = column === undefined ? undefined : trace([line, column]);
      return position ? [at, 0, ...position] : [at];
    }),
  );
}

function decoded(unit: Unit): Decoded {
  let known = decodings.get(unit);
  if (known) return known;
  const map = units().mapOf(unit);
  decodings.set(unit, (known = { lines: map ? segmentsOf(map, unit.file) : [], code: unit.code.split('\n') }));
  return known;
}

export function sourceMapOf(unit: Unit): SourceMap {
  const { TraceMap, encodedMappings } = traceMapping();
  const map = { version: 3 as const, sources: [pathToFileURL(unit.file).href], names: [] };
  const mappings = encodedMappings(new TraceMap({ ...map, mappings: decoded(unit).lines }));
  return { ...map, sourcesContent: [readText(unit.file)], mappings };
}

/** The line and column in the source for those in the code that was evaluated, all counted from 1. */
export function sourcePosition(file: string, line: number, at: number): [line: number, column: number] {
  const unit = evaluated.get(file);
  if (!unit) return [line, at];
  if (unit.facts.asIs) return [Math.max(1, line - 1), at];
  const { lines, code } = decoded(unit);
  // V8 places a call at the name that is called, but a call of an import, as compiled, at its bracket.
  const column = at - (IMPORTED_CALLEE.exec(code[line - 1]?.slice(0, at - 1) ?? '')?.[1]!.length ?? 0);
  // Code that the compiler added has no position: it takes that of the nearest code before it.
  for (let index = Math.min(line, lines.length) - 1; index >= 0; index--) {
    const segments = lines[index]!.filter((segment) => segment.length > 1);
    const segment = segments.findLast(([start]) => index < line - 1 || start < column) ?? segments[0];
    if (segment) return [segment[2]! + 1, segment[3]! + 1];
  }
  return [1, 1];
}

function mapped(site: NodeJS.CallSite): NodeJS.CallSite {
  const file = site.getFileName();
  if (!file || !evaluated.has(file)) return site;
  const before = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1] as const;
  const [line, column] = sourcePosition(file, ...before);
  const text = String(site).replace(`${file}:${before.join(':')}`, () => `${file}:${line}:${column}`);
  const answers: Record<PropertyKey, unknown> = { getLineNumber: line, getColumnNumber: column, toString: text };
  return new Proxy(site, {
    get(target, key) {
      if (Object.hasOwn(answers, key)) return () => answers[key];
      const member: unknown = Reflect.get(target, key);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}

let areStacksMapped = false;

/** Makes `error.stack` show positions in the source. V8 asks only when a stack is first read. */
export function mapStacks(): void {
  if (areStacksMapped) return;
  areStacksMapped = true;
  const format = Error.prepareStackTrace;
  Error.prepareStackTrace = (error, sites) => {
    let shown = sites;
    try {
      shown = sites.map(mapped);
    } catch {
      // Near a stack overflow there is no room to map, and the stack must still be read.
    }
    return format ? format(error, shown) : [Error.prototype.toString.call(error), ...shown].join('\n    at ');
  };
}
