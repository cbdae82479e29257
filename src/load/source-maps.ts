import path from 'node:path';
import type { PluginSourceMap } from '../model/plugin.js';

/** A line and a column, counted from 0. */
export type Position = [line: number, column: number];

/** Finds the position in the file for one in a plug-in's result. Generated code has none. */
export type Tracer = (position: Position) => Position | undefined;

function tracerOf({ mappings, sources = [] }: PluginSourceMap, file: string): Tracer {
  const { TraceMap, decodedMappings } =
    require('@jridgewell/trace-mapping') as typeof import('@jridgewell/trace-mapping');
  // A map may also lead into other files, such as a template's includes.
  const own = sources.findIndex((source) => source?.split(/[\\/]/).at(-1) === path.basename(file));
  const lines = decodedMappings(new TraceMap({ version: 3, sources: [''], names: [], mappings })).map((segments) =>
    segments.filter((segment) => segment[1] === Math.max(own, 0)),
  );
  return ([line, column]) => {
    const segment = lines[line]?.findLast(([start]) => start <= column) ?? lines[line]?.[0];
    return segment && [segment[2]!, segment[3]!];
  };
}

/** Follows the maps of a chain of plug-ins, last first. */
export function tracerThrough(maps: readonly PluginSourceMap[], file: string): Tracer {
  const tracers = maps.map((map) => tracerOf(map, file));
  return (start) => tracers.reduce<Position | undefined>((position, trace) => position && trace(position), start);
}
