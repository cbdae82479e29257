import { createRequire } from 'node:module';
import path from 'node:path';
import { CommonJsLinks, type Requirer } from './commonjs.js';
import { CommonJsLoader, EsModuleLoader, type Importer } from './file-loader.js';
import { forward, type Namespace } from './namespace.js';
import { factoryOf, type Factory } from './script.js';
import { SourceModule } from './source-module.js';
import type { Unit } from '../unit.js';

export function commonJsVariables(file: string, module: NodeJS.Module | undefined): unknown[] {
  const plain = createRequire(file);
  // Tools that stub dependencies replace `module.require`.
  const require = module ? Object.assign((id: string): unknown => module.require(id), plain) : plain;
  const holder = module ?? { id: file, filename: file, exports: {}, require };
  return [holder.exports, require, holder, file, path.dirname(file)];
}

/** A new instance of an ES module. Its `namespace` has its own exports, but not yet those that it passes on. */
export function instantiate(
  unit: Unit,
  query: string,
  importer: Importer,
  realm: object = globalThis,
  factory: Factory = factoryOf(unit),
): SourceModule {
  const instance = new SourceModule(unit);
  const variables = unit.facts.usesCommonJs ? commonJsVariables(unit.file, undefined) : [];
  const code = factory.call(undefined, new EsModuleLoader(instance, query, importer, realm), ...variables) as Generator;
  const paused = code.next();
  for (const name of variables[0] ? Object.keys(instance.namespace) : [])
    forward(variables[0] as Namespace, name, instance.namespace);
  if (unit.facts.async) instance.ready = paused;
  instance.resume = () => code.next();
  return instance;
}

/** The first argument of a CommonJS file's function. The others are `exports`, `require`, `module` and its paths. */
export function commonJsLoader(
  unit: Unit,
  importer: Importer,
  exports: object,
  requirer: Requirer,
  realm: object = globalThis,
): object {
  return new CommonJsLoader(new CommonJsLinks(unit, exports as Namespace, requirer), unit, importer, realm);
}

export function runCommonJs(unit: Unit, importer: Importer, module: NodeJS.Module, requirer: Requirer): void {
  const loader = commonJsLoader(unit, importer, module.exports, requirer);
  factoryOf(unit).call(module.exports, loader, ...commonJsVariables(unit.file, module));
}
