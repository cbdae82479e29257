import { LOADER } from '../compiled.js';
import { readExport, removeExportKeywords } from './exports.js';
import type { Linked } from './imports.js';
import type { Source } from './rewrite.js';

// An ES module is compiled to a generator. Its first step gives the loader getters for its exports, and a function
// that sets the variables of its imports. Its second step is its body.

const GETTERS = `${LOADER}$exports`;

/** Edits the source, and returns code to put after it. That is a function, which is hoisted above the first step. */
export function prepareEsModule(source: Source): string {
  removeExportKeywords(source);
  const getters = [...source.syntax.exports]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { value }]) => `get ${JSON.stringify(name)}(){return ${readExport(value)}}`);
  return `\n;function ${GETTERS}(){return{__proto__:null,${getters.join()}}}`;
}

/** The generator, with what links it on its first line. */
export function esModuleCode(linked: Linked[], helpers: string, body: string, isAsync: boolean): string {
  const declared = linked.flatMap(({ variable }) => variable ?? []);
  const variables = declared.length > 0 ? `var ${declared.join()};` : '';
  const assigned = linked.map(({ variable }, index) => (variable ? `${variable}=${LOADER}[${index}];` : ''));
  const link = `${LOADER}.link(${GETTERS}(),${LOADER}=>{${assigned.join('')}});yield;`;
  return `(${isAsync ? 'async ' : ''}function*(${LOADER}){'use strict';${helpers}${variables}${link}\n${body}\n})`;
}
