import path from 'node:path';
import { UserError } from '../model/errors.js';
import { isThenable } from '../model/originals.js';
import type { HarnessPlugin, PluginSourceMap, TransformResult } from '../model/plugin.js';
import { isSettled, stampOf, wallClock } from './cache/stamp.js';
import { isCompiled, isProjectFile, isSource, readText, statOf, transformedFiles } from './files.js';
import { diskMap } from './memo.js';
import { activeProject, relativeToRoot } from './root.js';

// A transform may depend on anything, so it runs again in every process. Only the compiling of its result is cached.

/** What the plug-ins made of a file. */
export interface Transformed {
  code: string;
  /** The file's path, with the extension that says how to compile `code`. */
  compiledAs: string;
  /** The source maps of the plug-ins that gave one, last first. */
  maps: PluginSourceMap[];
}

const results = diskMap<{ stamp: string; transformed: Transformed | undefined }>();

function failure(plugin: HarnessPlugin, file: string, problem: string, line?: number): UserError {
  return new UserError(`The plug-in '${plugin.name}' failed on ${relativeToRoot(file)}: ${problem}`, { file, line });
}

/** Compilers put the line of a syntax error in one of these places. */
function lineOf(error: unknown): number | undefined {
  const { loc, start, line } = Object(error);
  return [loc?.start?.line, loc?.line, start?.line, line].find(Number.isInteger);
}

function readMap(given: unknown): PluginSourceMap {
  const map = (typeof given === 'string' ? JSON.parse(given) : given) as PluginSourceMap;
  if (typeof map.mappings !== 'string') throw new Error(`its 'map' is not a source map, since it has no 'mappings'.`);
  return { mappings: map.mappings, sources: map.sources };
}

function call(plugin: HarnessPlugin, text: string, file: string): { code: string; map?: PluginSourceMap } | undefined {
  try {
    const result: TransformResult | null | undefined = plugin.transform?.(text, file);
    if (result === undefined || result === null) return undefined;
    if (typeof result === 'string') return { code: result };
    if (typeof result.code === 'string') return { code: result.code, ...(result.map && { map: readMap(result.map) }) };
    if (!isThenable(result)) throw new Error('transform must return text, { code, map } or undefined.');
    result.then(undefined, () => {});
    throw new Error('transform returned a promise. It must be synchronous, because require() is.');
  } catch (error) {
    throw failure(plugin, file, String((error as Error)?.message ?? error), lineOf(error));
  }
}

function runPlugins(file: string): Transformed | undefined {
  const text = readText(file);
  let transformed: Transformed | undefined;
  for (const plugin of activeProject().plugins) {
    const result = call(plugin, transformed?.code ?? text, file);
    if (!result) continue;
    const maps = [...(result.map?.mappings ? [result.map] : []), ...(transformed?.maps ?? [])];
    transformed = { code: result.code, compiledAs: isSource(file) ? file : `${file}.ts`, maps };
  }
  // A plug-in that replaces a word in every file gives most of them back unchanged, stylesheets too.
  const isChanged = transformed !== undefined && transformed.code !== text;
  if (isChanged || isSource(file)) return isChanged ? transformed : undefined;
  const asset = call((require('./assets.js') as typeof import('./assets.js')).assets, text, file);
  return asset ? { code: asset.code, compiledAs: `${file}.cjs`, maps: [] } : transformed;
}

/** Plug-ins see the project's source files, and any file that Node has no loader for. */
function isOffered(file: string): boolean {
  if (isSource(file)) return activeProject().plugins.some(({ transform }) => transform) && isProjectFile(file);
  const extension = path.extname(file);
  return extension !== '' && !(extension in require.extensions);
}

/** The result of the plug-ins for a file, or `undefined` if they all leave it as it is. */
export function transformOf(file: string): Transformed | undefined {
  if (!isOffered(file)) return undefined;
  const time = wallClock();
  const stats = statOf(file);
  if (!stats?.isFile()) return undefined;
  const stamp = stampOf(stats);
  const known = results.get(file);
  if (known?.stamp === stamp) return known.transformed;
  const transformed = runPlugins(file);
  if (isSettled(stats, time)) results.set(file, { stamp, transformed });
  if (transformed) transformedFiles.add(file);
  return transformed;
}

/** Like `isCompiled`, for a file that is about to load: it asks the plug-ins about one that is not source code. */
export function willCompile(file: string): boolean {
  return isSource(file) ? isCompiled(file) : transformOf(file) !== undefined;
}
