import { LOADER, type Compiled, type Facts } from '../compiled.js';
import { isTypeScript } from '../files.js';
import type { CompileSettings } from '../tsconfig/settings.js';
import { runsAsIs } from './as-is.js';
import { LAST_IMPORT, splitHeader } from './header.js';
import { readSyntax, type Syntax } from './read-syntax.js';
import { rebindDecoratedClasses } from './repairs.js';
import { compileError, parseOptions, swc, transformOptions, type Output } from './swc.js';
import { Tree } from './tree.js';

const { parse } = JSON;

/** All that decides what a file compiles to. */
export interface Job {
  file: string;
  source: string;
  settings: CompileSettings;
  /** Whether the file's ending or package makes it an ES module. */
  isModule: boolean;
}

const COMMONJS_VARIABLES = 'exports,require,module,__filename,__dirname';
const HELPER_REQUIRE = /^(\w+ \w+ = )require(\("@swc\/helpers\/_\/\w+"\))/gm;
const USES_COMMONJS = /(?<![\w$.])(?:exports|require|module|__filename|__dirname)\b/;
const ASSIGNS_EXPORTS = /^\s*(?:module\.exports|exports\.[\w$]+)[\w$.]* = /m;

// Neither change moves a position.
function cleaned(source: string): string {
  return source.replace(/^#!/, '//').replaceAll(/\r(?!\n)/g, '\n');
}

function isLinked(job: Job, syntax: Syntax): boolean {
  return syntax.hasModuleSyntax || (job.isModule && !syntax.assignsExports);
}

function textFor(job: Job, syntax: Syntax): string {
  return isLinked(job, syntax) ? syntax.source + LAST_IMPORT : syntax.source;
}

function commonJsFunction(code: string, strict: boolean): string {
  return `(function(${LOADER},${COMMONJS_VARIABLES}){${strict ? `'use strict';` : ''}\n${code}\n})`;
}

function linked(job: Job, syntax: Syntax, output: string): Pick<Compiled, 'facts' | 'code'> {
  const { async, requests } = syntax;
  const { header, body, imports, exports } = splitHeader(
    output,
    requests,
    isTypeScript(job.file),
    job.settings.decoratorMetadata,
  );
  const exportsNothing = exports.length === 0 && !imports.some(({ star }) => star);
  const setsExports = syntax.setsExports || (exportsNothing && ASSIGNS_EXPORTS.test(body));
  const isMixed = (exportsNothing && syntax.assignsExports) || (setsExports && !job.isModule && !async);
  const types = syntax.types.filter((name) => !exports.includes(name));
  const facts: Facts = { kind: isMixed ? 'mixed' : 'module', imports };
  if (async) facts.async = true;
  if (syntax.usesMeta) facts.usesMeta = true;
  if (types.length > 0) facts.types = types;
  if (isMixed || syntax.importsByRequire || (!job.isModule && USES_COMMONJS.test(body))) facts.usesCommonJs = true;

  const naming = syntax.hasAnonymousDefault ? `;${LOADER}.nameDefault()` : '';
  const generator = `(${async ? 'async ' : ''}function*(${LOADER}){'use strict';\n${header}${body}\n${naming}})`;
  // The variables of CommonJS are in an outer function, since a module may declare the same names.
  const outer = `(function(${LOADER},${COMMONJS_VARIABLES}){'use strict';return`;
  return { facts, code: facts.usesCommonJs ? `${outer}${generator}.call(this,${LOADER})})` : generator };
}

function unlinked(output: string, strict: boolean): Pick<Compiled, 'facts' | 'code'> {
  const code = output.replaceAll(HELPER_REQUIRE, `$1${LOADER}.helper$2`);
  return { facts: { kind: 'commonjs', imports: [] }, code: commonJsFunction(code, strict) };
}

function assemble(job: Job, syntax: Syntax, output: Output): Compiled {
  const repaired = job.settings.legacyDecorators ? rebindDecoratedClasses(output.code) : output.code;
  const { facts, code } = isLinked(job, syntax)
    ? linked(job, syntax, repaired)
    : unlinked(repaired, isTypeScript(job.file));
  if (job.settings.decoratorMetadata) facts.reflects = true;
  if (syntax.outline.classes.length + syntax.outline.blocks.length > 0) facts.outline = syntax.outline;
  // The function's head has a line of its own, which the source map skips.
  return { facts, code, mappings: `;${(parse(output.map) as { mappings: string }).mappings}` };
}

function asIs({ file, isModule }: Job, source: string): Compiled | undefined {
  if (isModule || !runsAsIs(file, source)) return undefined;
  const mappings = `;AAAA${';AACA'.repeat(source.split('\n').length - 1)}`;
  return { facts: { kind: 'commonjs', imports: [], asIs: true }, code: commonJsFunction(source, false), mappings };
}

function syntaxOf(job: Job, source: string, tree: string): Syntax {
  return readSyntax(new Tree(source, tree), job.settings);
}

export function compile(job: Job): Compiled {
  const source = cleaned(job.source);
  const plain = asIs(job, source);
  if (plain) return plain;
  try {
    const syntax = syntaxOf(job, source, swc().parseSync(source, parseOptions(job.file)));
    const output = swc().transformSync(textFor(job, syntax), false, transformOptions(job.file, job.settings));
    return assemble(job, syntax, output);
  } catch (error) {
    throw compileError(error, job.file, source);
  }
}

/** Compiles on Node's thread pool. A fault is not explained: `compile` does that when the file is needed. */
export async function compileAside(job: Job): Promise<Compiled> {
  const source = cleaned(job.source);
  const plain = asIs(job, source);
  if (plain) return plain;
  const syntax = syntaxOf(job, source, await swc().parse(source, parseOptions(job.file)));
  const output = await swc().transform(textFor(job, syntax), false, transformOptions(job.file, job.settings));
  return assemble(job, syntax, output);
}
