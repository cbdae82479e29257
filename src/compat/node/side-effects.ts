import type { Import } from '../../load/compiled.js';
import { isCompiled } from '../../load/files.js';
import { packageNameOf } from '../../load/resolve/find-package.js';
import { resolve } from '../../load/resolve/resolve.js';
import { unitOf } from '../../load/unit.js';
import { safely } from '../../model/errors.js';
import type { CompatProject } from '../runner.js';

const takesNames = ({ values, maybeTypes, whole, star }: Import): boolean =>
  Boolean(values ?? maybeTypes ?? whole ?? star);

/**
 * Loads the packages that are imported only for their effect, such as `dotenv/config`, as far as they come before any of
 * the project's code. A package runs once in the process, so its effect must not be undone with that of the first file.
 */
export async function loadSharedEffects(
  imports: readonly Import[],
  importer: string,
  project: CompatProject,
  seen = new Set<string>(),
): Promise<void> {
  const { context, reloadPackages = [] } = project;
  for (const each of imports) {
    const file = resolve(each.specifier, importer, 'import');
    if (file === undefined || seen.has(file)) continue;
    seen.add(file);
    if (isCompiled(file)) return loadSharedEffects(safely(() => unitOf(file).facts.imports) ?? [], file, project, seen);
    if (takesNames(each) || reloadPackages.includes(packageNameOf(each.specifier))) continue;
    // The import itself reports an error.
    await context.loader.importFor(each.specifier, importer).catch(() => {});
  }
}
