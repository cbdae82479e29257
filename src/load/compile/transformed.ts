import { safely, UserError } from '../../model/errors.js';
import type { Compiled } from '../compiled.js';
import { declaredFormat } from '../resolve/manifest.js';
import { relativeToRoot } from '../root.js';
import { tracerThrough, type Tracer } from '../source-maps.js';
import type { Job } from './rewrite.js';

type Compile = (job: Job) => Compiled;

/** Rewrites each place in a file's facts, which count from 1, from the plug-ins' result to the file itself. */
function tracePlaces(value: unknown, trace: Tracer): void {
  if (typeof value !== 'object' || value === null) return;
  const fields = value as Record<string | number, unknown>;
  const pairs = Array.isArray(value)
    ? [[1, 2]]
    : [
        ['line', 'column'],
        ['endLine', 'endColumn'],
      ];
  for (const [lineKey, columnKey] of pairs as [string, string][]) {
    const [line, column] = [fields[lineKey], fields[columnKey]];
    const found = typeof line === 'number' && typeof column === 'number' && trace([line - 1, column - 1]);
    if (found) Object.assign(fields, { [lineKey]: found[0] + 1, [columnKey]: found[1] + 1 });
  }
  for (const inner of Object.values(fields)) tracePlaces(inner, trace);
}

// A plug-in's result may have types, JSX, or TypeScript's `<Type>value`. No one parser takes them all.
function compileAs(name: string, job: Job, compile: Compile): Compiled {
  const isModule = declaredFormat(name) === 'module';
  const compileNamed = (file: string): Compiled => compile({ ...job, file, isModule, transformed: undefined });
  try {
    return compileNamed(name);
  } catch (error) {
    const compiled = safely(() => compileNamed(`${name}.ts`)) ?? safely(() => compileNamed(`${name}.tsx`));
    if (!compiled) throw error;
    return compiled;
  }
}

/** Compiles what plug-ins made of a file, with its places and its source map leading to the file itself. */
export function compileTransformed(job: Job, compile: Compile): Compiled {
  const { file, transformed } = job;
  const { compiledAs, maps } = transformed!;
  const trace = tracerThrough(maps, file);
  try {
    const { facts, code, map } = compileAs(compiledAs, job, compile);
    if (maps.length === 0) return { facts, code, map };
    tracePlaces(facts, trace);
    delete facts.asIs;
    return { facts, code, map: { ...map, inputs: maps } };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const place = { ...error.place, file };
    tracePlaces(place, trace);
    throw new UserError(
      error.message.replace(relativeToRoot(compiledAs), () => `What the plug-ins made of ${relativeToRoot(file)}`),
      place,
    );
  }
}
