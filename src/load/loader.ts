import { pathToFileURL } from 'node:url';
import { setProjectRoot } from './root.js';

export function provideModules(_modules: Record<string, () => object>): void {}
export function configureLoader(options: { root: string; tsconfig?: string | undefined; cache: boolean }): void {
  setProjectRoot(options.root);
}
export function importFile(file: string): Promise<Record<string, unknown>> {
  return import(pathToFileURL(file).href);
}
export async function prepareFiles(_files: readonly string[]): Promise<void> {}
export function freshModules(): void {}
export function saveCache(): void {}
export function importGraph(): ReadonlyMap<string, ReadonlySet<string>> {
  return new Map();
}
