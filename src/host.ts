import { provideModules } from './load/loader.js';

/** The public entry points. Each is loaded when it is first imported. */
export const entryPoints: Record<string, () => object> = {
  testsfor: () => require('./index.js'),
  'testsfor/deep': () => require('./deep.js'),
  'testsfor/types': () => require('./types.js'),
  'testsfor/spec': () => require('./spec.js'),
  'testsfor/mock': () => require('./mock.js'),
  'testsfor/meta': () => require('./meta.js'),
};

Reflect.defineProperty(globalThis, Symbol.for('testsfor'), { value: entryPoints });
provideModules(entryPoints);

/** The `testsfor` command. */
export function main(argv: string[]): void {
  void (require('./cli/main.js') as typeof import('./cli/main.js')).main(argv);
}
