import type { Import } from '../../load/compiled.js';
import { commonJsLoader } from '../../load/modules/instance.js';
import type { Namespace } from '../../load/modules/namespace.js';
import type { Unit } from '../../load/unit.js';
import { UserError } from '../../model/errors.js';
import type { CommonJsHost, EsModules } from './es-modules.js';

type ImportHost = CommonJsHost & { esModules(): EsModules };

/** What Babel makes of CommonJS exports for `import * as`: a copy, which can be spied on. */
function namespaceCopy(exports: unknown): object {
  const own = Object.getOwnPropertyDescriptors(Object(exports));
  const copy = Object.defineProperty({ __proto__: null }, '__esModule', { value: true });
  for (const key of Object.keys(Object(exports)))
    if (key !== '__esModule')
      Object.defineProperty(copy, key, own[key]!.get ? own[key]! : { ...own[key], writable: true, configurable: true });
  return Object.defineProperty(copy, 'default', {
    value: exports,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}

/** What the `import` statements and calls of a compiled file do. */
export function loaderFor(host: ImportHost, unit: Unit, exports: object): object {
  const { file, variant } = unit;
  const { babelModules, plainNamespaces } = variant!.settings!;
  const asNamespace = (value: unknown): Namespace =>
    (plainNamespaces || Object(value).__esModule ? value : namespaceCopy(value)) as Namespace;
  const importer = async (name: unknown): Promise<Namespace> => {
    if (variant!.asIsUnless && host.project.usesEsModules) return host.esModules().import(file, name as string);
    if (variant!.asIsUnless)
      throw new UserError('Under jest, import() needs a transformer or --experimental-vm-modules.');
    await undefined;
    return asNamespace(host.require(file, name as string));
  };
  const require = ({ specifier, interop }: Import): unknown => {
    const value = host.require(file, specifier);
    return babelModules && interop && interop !== 'default' ? asNamespace(value) : value;
  };
  return commonJsLoader(unit, importer, exports, { require, checksNames: false }, host.realm.global);
}
