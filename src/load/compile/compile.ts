import { LOADER, type Compiled, type Facts } from '../compiled.js';
import { isTypeScript } from '../files.js';
import type { CompileSettings } from '../settings.js';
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

function assemble(job: Job, syntax: Syntax, output: Output): Compiled {
  const { outline, async } = syntax;
  const typed = isTypeScript(job.file);
  const repaired = job.settings.legacyDecorators ? rebindDecoratedClasses(output.code) : output.code;
  // The function's head has a line of its own, which the source map skips.
  const mappings = `;${(parse(output.map) as { mappings: string }).mappings}`;
  const facts: Facts = { kind: 'commonjs', imports: [] };
  if (job.settings.decoratorMetadata) facts.reflects = true;
  if (outline.classes.length + outline.blocks.length > 0) facts.outline = outline;
  if (!isLinked(job, syntax)) {
    const strict = typed ? `'use strict';` : '';
    const code = repaired.replaceAll(/^(\w+ \w+ = )require(\("@swc\/helpers\/_\/\w+"\))/gm, `$1${LOADER}.helper$2`);
    return { facts, mappings, code: `(function(${LOADER},${COMMONJS_VARIABLES}){${strict}\n${code}\n})` };
  }

  const split = splitHeader(repaired, syntax.requests, typed, job.settings.decoratorMetadata);
  const exportsNothing = split.exports.length === 0 && !split.imports.some(({ star }) => star);
  const isMixed =
    exportsNothing && (syntax.assignsExports || (!job.isModule && !async && ASSIGNS_EXPORTS.test(split.body)));
  const types = syntax.types.filter((name) => !split.exports.includes(name));
  Object.assign(facts, { kind: isMixed ? 'mixed' : 'module', imports: split.imports });
  if (async) facts.async = true;
  if (syntax.usesMeta) facts.usesMeta = true;
  if (types.length > 0) facts.types = types;
  if (isMixed || syntax.importsByRequire || (!job.isModule && USES_COMMONJS.test(split.body)))
    facts.usesCommonJs = true;
  const naming = syntax.hasAnonymousDefault ? `;${LOADER}.nameDefault()` : '';
  // The variables of CommonJS are in an outer function, since a module may declare the same names.
  const head = `(function(${LOADER}${facts.usesCommonJs ? `,${COMMONJS_VARIABLES}` : ''}){'use strict';`;
  const code = `${head}return(${async ? 'async ' : ''}function*(){\n${split.header}${split.body}\n${naming}}).call(this)})`;
  return { facts, mappings, code };
}

export function compile(job: Job): Compiled {
  const source = cleaned(job.source);
  const { parseSync, transformSync } = swc();
  try {
    const syntax = readSyntax(
      new Tree(source, parseSync(source, parseOptions(job.file))),
      job.settings.legacyDecorators,
    );
    return assemble(job, syntax, transformSync(textFor(job, syntax), false, transformOptions(job.file, job.settings)));
  } catch (error) {
    throw compileError(error, job.file, source);
  }
}

/** Compiles on Node's thread pool. A fault is not explained: `compile` does that when the file is needed. */
export async function compileAside(job: Job): Promise<Compiled> {
  const source = cleaned(job.source);
  const syntax = readSyntax(
    new Tree(source, await swc().parse(source, parseOptions(job.file))),
    job.settings.legacyDecorators,
  );
  const output = await swc().transform(textFor(job, syntax), false, transformOptions(job.file, job.settings));
  return assemble(job, syntax, output);
}
