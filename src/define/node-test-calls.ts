import { failureAt } from '../assert/failure.js';
import { hasImported } from '../load/modules/graph.js';
import type { Failure } from '../model/result.js';
import { escapeRegExp } from '../model/text.js';

const IMPORT = /^\s*(?:import|const|let|var)\s([\w$\s,:*{}]+?)(?:from|=\s*require\s*\()\s*['"]node:test['"]/gm;
const DECLARERS = 'test|it|describe|suite|before|after|beforeEach|afterEach|only|skip|todo';
const OTHER_EXPORT = /^(?:mock|run|snapshot|assert|type)\b/;

/** What a file's text calls the module `node:test`, and those of its functions that declare a test or a hook. */
function namesIn(text: string): string[] {
  const bindings = [...text.matchAll(IMPORT)].flatMap((match) => match[1]!.split(/[{},]/)).map((one) => one.trim());
  return bindings.filter((one) => one && !OTHER_EXPORT.test(one)).map((one) => one.split(/[\s:]+/).at(-1)!);
}

/** Node would run such tests and hooks by itself, and their failures would not reach the verdict. */
export function nodeTestCallsIn(file: string, textOf: (file: string) => string): Failure[] {
  if (!hasImported(file, 'node:test')) return [];
  const text = textOf(file);
  return namesIn(text).flatMap((name) => {
    const call = new RegExp(`(?<![\\w$.])${escapeRegExp(name)}(?:\\.(?:${DECLARERS}))*(?=\\()`).exec(text);
    if (!call) return [];
    const message = `${call[0]} comes from node:test, whose tests and hooks are no part of this run. Import describe, it and the hooks from 'testsfor/spec'.`;
    return failureAt(message, { file, line: text.slice(0, call.index).split('\n').length });
  });
}
