import vm from 'node:vm';
import { isTypeScript } from '../files.js';

const LARGE = 100_000;

/** Whether a file is a large CommonJS script, such as a bundle, that V8 takes as it is. swc needs seconds for those. */
export function runsAsIs(file: string, source: string): boolean {
  if (source.length < LARGE || isTypeScript(file) || /\bimport\s*\(|testsfor/.test(source)) return false;
  try {
    vm.compileFunction(source);
    return true;
  } catch {
    return false;
  }
}
