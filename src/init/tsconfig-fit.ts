import path from 'node:path';
import { createFilesMatcher, getTsconfig, type TsConfigResult } from 'get-tsconfig';
import type { Context } from '../load/context.js';

function nearestTsconfig(file: string, name?: string): TsConfigResult | null {
  try {
    return getTsconfig(path.dirname(file), name);
  } catch {
    // The first run explains a tsconfig that cannot be read.
    return null;
  }
}

function referredTo({ path: file, config }: TsConfigResult): TsConfigResult[] {
  return (config.references ?? []).flatMap((reference) => {
    const target = path.resolve(file, '..', reference.path, reference.path.endsWith('.json') ? '' : 'tsconfig.json');
    return nearestTsconfig(target, path.basename(target)) ?? [];
  });
}

/** The file for a class, given its path without an extension. Under `verbatimModuleSyntax`, CommonJS may not `import`. */
export function classFileAt(context: Context, stem: string): string {
  const { verbatimModuleSyntax, module = '' } = nearestTsconfig(stem)?.config.compilerOptions ?? {};
  const isCommonJs = /^node/i.test(module) && context.loader.resolver.declaredFormat(`${stem}.ts`) !== 'module';
  return stem + (verbatimModuleSyntax && isCommonJs ? '.mts' : '.ts');
}

/** Advice if the project's tsconfig leaves out the new test file, or would build it. */
export function tsconfigAdvice(context: Context, file: string, folder: string): string[] {
  const tsconfig = nearestTsconfig(file);
  if (!tsconfig || referredTo(tsconfig).some((project) => createFilesMatcher(project)(file))) return [];
  const { outDir, rootDir, noEmit } = tsconfig.config.compilerOptions ?? {};
  const [name, tests] = [context.relative(tsconfig.path), context.relative(folder)];
  const ownTsconfig = `give ${tests}/ a tsconfig.json of its own`;
  if (!createFilesMatcher(tsconfig)(file))
    return [`${name} leaves out ${tests}/. The tests run all the same; to have their types checked, ${ownTsconfig}.`];
  if (noEmit || (outDir ?? rootDir) === undefined) return [];
  return [`${name} would build ${tests}/ with your sources. Add "${tests}" to its "exclude", and ${ownTsconfig}.`];
}
