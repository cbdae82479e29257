import path from 'node:path';
import { createFilesMatcher, getTsconfig, type TsConfigResult } from 'get-tsconfig';
import { declaredFormat } from '../load/resolve/manifest.js';
import { relativeToRoot } from '../load/root.js';

function tsconfigOver(file: string, name?: string): TsConfigResult | null {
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
    return tsconfigOver(target, path.basename(target)) ?? [];
  });
}

/** The file for a class, given its path with no ending. Under `verbatimModuleSyntax`, CommonJS may not `import`. */
export function classFileAt(stem: string): string {
  const { verbatimModuleSyntax, module = '' } = tsconfigOver(stem)?.config.compilerOptions ?? {};
  const isCommonJs = /^node/i.test(module) && declaredFormat(`${stem}.ts`) !== 'module';
  return stem + (verbatimModuleSyntax && isCommonJs ? '.mts' : '.ts');
}

/** What to know of how the project's tsconfig takes a new test file in `folder`. */
export function tsconfigAdvice(file: string, folder: string): string[] {
  const tsconfig = tsconfigOver(file);
  if (!tsconfig || referredTo(tsconfig).some((project) => createFilesMatcher(project)(file))) return [];
  const { outDir, rootDir, noEmit } = tsconfig.config.compilerOptions ?? {};
  const [name, tests] = [relativeToRoot(tsconfig.path), relativeToRoot(folder)];
  const ownTsconfig = `give ${tests}/ a tsconfig.json of its own`;
  if (!createFilesMatcher(tsconfig)(file))
    return [`${name} leaves out ${tests}/. The tests run all the same; to have their types checked, ${ownTsconfig}.`];
  if (noEmit || (outDir ?? rootDir) === undefined) return [];
  return [`${name} would build ${tests}/ with your sources. Add "${tests}" to its "exclude", and ${ownTsconfig}.`];
}
