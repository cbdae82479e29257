import { decodedMappings, encodedMappings, TraceMap } from '@jridgewell/trace-mapping';
import type { SourceMap } from '../load/positions.js';

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (found) => found.index + found[0].length)];
}

/** For each offset in compiled code that has one, its offset in the source. */
export function originsOf(code: string, map: SourceMap): Map<number, number> {
  const [codeLines, sourceLines] = [lineStarts(code), lineStarts(map.sourcesContent[0]!)];
  const origins = new Map<number, number>();
  decodedMappings(new TraceMap(map)).forEach((segments, line) => {
    for (const [column, , sourceLine, sourceColumn] of segments) {
      const offset = codeLines[line]! + column;
      if (sourceLine !== undefined && !origins.has(offset))
        origins.set(offset, sourceLines[sourceLine]! + sourceColumn!);
    }
  });
  return origins;
}

/** A token-level map for a file that is not compiled. The loader's map of such a file has only lines. */
export function identityMap(map: SourceMap): SourceMap {
  const mappings = map.sourcesContent[0]!.split('\n').map((text, line) =>
    Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }): [number, number, number, number] => [index, 0, line, index]),
  );
  return { ...map, mappings: encodedMappings(new TraceMap({ ...map, mappings: [[], ...mappings] })) };
}
