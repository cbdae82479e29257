import { LOADER } from '../compiled.js';
import { checkEsModule } from './early-errors.js';
import { readExport, removeExportKeywords } from './exports.js';
import type { Linked } from './imports.js';
import type { Source } from './rewrite.js';

// An ES module is compiled to a generator. Its first step gives the loader a function that makes getters for its exports,
// and one that sets the variables of its imports. Its second step is its body.

const GETTERS = `${LOADER}$exports`;

/** Edits the source, and returns code to put after it. That is a function, which is hoisted above the first step. */
export function prepareEsModule(source: Source): string {
  checkEsModule(source);
  removeExportKeywords(source);
  const read = (name: string, local: string): string =>
    source.syntax.declarations.get(local)?.[0]!.isConst
      ? `${LOADER}.constEnum(${JSON.stringify(name)},()=>${local})`
      : readExport(local);
  const getters = [...source.syntax.exports]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { value }]) => `get ${JSON.stringify(name)}(){return ${read(name, value)}}`);
  return `\n;function ${GETTERS}(){return{__proto__:null,${getters.join()}}}`;
}

/** The generator, with what links it on its first line. */
export function esModuleCode(
  source: Source,
  linked: Linked[],
  helpers: string,
  body: string,
  isAsync: boolean,
): string {
  // swc leaves an assignment to an import as it is. It must throw as one to a constant does. tsc refuses it.
  // Code in an `eval` cannot see imports, and must not read these constants in their place.
  const locals =
    source.isTypeScript || source.tree.source.includes('eval(')
      ? []
      : source.syntax.requests.flatMap(({ bindings }) => bindings.flatMap(({ local }) => local ?? []));
  const assignable = locals.filter(({ value }) => !(value in globalThis)).map(({ value }) => `const ${value}=0;`);
  const declared = linked.flatMap(({ variable }) => variable ?? []);
  const variables = declared.length > 0 ? `var ${declared.join()};` : '';
  const assigned = linked.map(({ variable }, index) => (variable ? `${variable}=${LOADER}[${index}];` : ''));
  const prologue = source.prologue.map((statement) => `${statement};`).join('');
  const link = `${LOADER}.link(${GETTERS},${LOADER}=>{${assigned.join('')}});yield;`;
  return `(${isAsync ? 'async ' : ''}function*(${LOADER}){'use strict';${helpers}${assignable.join('')}${variables}${prologue}${link}\n${body}\n})`;
}
