import path from 'node:path';
import { tsconfig } from './loading.js';
import { CHECKOUT } from './project.js';

export const TSC = path.join(CHECKOUT, 'node_modules', 'typescript', 'bin', 'tsc');

/** The two ways in which TypeScript compiles decorators, as compiler options. */
export const CONVENTIONS = { standard: {}, legacy: { experimentalDecorators: true } };

/** A strict tsconfig.json, to spread into a project's files. The project must link `@types/node`. */
export function strictTsconfig(options = {}) {
  return tsconfig({ strict: true, target: 'es2022', module: 'nodenext', types: ['node'], ...options });
}
