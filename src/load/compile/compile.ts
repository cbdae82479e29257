import { LOADER, type Compiled, type Facts } from '../compiled.js';
import { runsAsIs } from './as-is.js';
import { rewriteClass } from './classes.js';
import { esModuleCode, prepareEsModule } from './es-module.js';
import { announceFactoryClasses } from './factory-classes.js';
import { LAST_IMPORT, markImports, splitImports } from './imports.js';
import { addMetadata } from './metadata.js';
import { assignsExports } from './node.js';
import { pragmasIn } from './pragmas.js';
import { OutlineReader } from './read-outline.js';
import { Source, type Job, type Rewrite } from './rewrite.js';
import { compileError, parseOptions, swc, transformOptions, type Output } from './swc.js';
import { compileTransformed } from './transformed.js';
import { Tree } from './tree.js';

const { parse } = JSON;

/** The rewrites that every file gets. */
const REWRITES: readonly Rewrite[] = [announceFactoryClasses];

const COMMONJS_VARIABLES = 'exports,require,module,__filename,__dirname';
const MAY_USE_COMMONJS = /(?<![\w$.])(?:exports|require|module|__filename|__dirname)\b/;
const HELPER_REQUIRE = /^(\w+ \w+ = )require(\("@swc\/helpers\/_\/\w+"\))/gm;

/** What swc should compile, and the step that makes the result from its output. */
interface Prepared {
  text: string;
  finish(output: Output): Compiled;
}

function commonJsFunction(code: string, strict: boolean): string {
  return `(function(${LOADER},${COMMONJS_VARIABLES}){${strict ? `'use strict';` : ''}\n${code}\n})`;
}

function awaitsAtTopLevel(tree: Tree): boolean {
  let awaits = false;
  tree.walk(['await'], (node, _parent, topLevel) => {
    awaits ||= topLevel && (node.type === 'AwaitExpression' || node.await === true || node.isAwait === true);
    return topLevel;
  });
  return awaits;
}

/** One walk of the tree reads the facts, and makes the edits that classes and `import()` need. */
function readFacts(source: Source): { facts: Facts; setsExports: boolean } {
  const { tree, edits, syntax, job } = source;
  const facts: Facts = { kind: 'commonjs', imports: [], ...pragmasIn(tree.source) };
  const reader = new OutlineReader(tree);
  const exportsNothing =
    syntax.exports.size === 0 && syntax.requests.every(({ node }) => node.type.startsWith('Import'));
  let setsExports = false;
  tree.walk(['import', ...reader.words], (node, parent, topLevel) => {
    const { type, span, kind } = node;
    if (kind === 'import.meta') facts.usesMeta = true;
    if (kind === 'import.meta' || type === 'Import')
      edits.replace({ start: span.start, end: span.start + 'import'.length }, LOADER);
    if ((type === 'ClassDeclaration' || type === 'ClassExpression') && !node.declare) {
      rewriteClass(source, node, parent);
      if (job.settings.decoratorMetadata && source.isTypeScript) addMetadata(source, node);
    }
    setsExports ||= (topLevel || exportsNothing) && assignsExports(node);
    reader.see(node, parent, topLevel);
  });
  const outline = reader.outline();
  if (outline.classes.length + outline.blocks.length > 0) facts.outline = outline;
  if (awaitsAtTopLevel(tree)) facts.async = true;
  if (job.settings.decoratorMetadata) facts.reflects = true;
  return { facts, setsExports };
}

function typesOf({ syntax }: Source): string[] {
  const passedOn = syntax.requests.flatMap(({ node, bindings }) =>
    node.typeOnly && !node.specifiers ? '*' : bindings.flatMap(({ isType, exportedAs }) => (isType ? exportedAs : [])),
  );
  return [...syntax.types.keys(), ...passedOn].filter((name) => !syntax.exports.has(name));
}

function linkedCode(source: Source, facts: Facts, output: string): string {
  const { linked, helpers, body } = splitImports(source, output);
  const types = typesOf(source);
  facts.imports = linked.map((each) => each.facts);
  if (types.length > 0) facts.types = types;
  const importsByRequire = source.tree.program.body.some(({ moduleRef }) => moduleRef?.expression);
  const generator = esModuleCode(linked, helpers, body, facts.async === true);
  if (facts.kind !== 'mixed' && !importsByRequire && (source.job.isModule || !MAY_USE_COMMONJS.test(body)))
    return generator;
  facts.usesCommonJs = true;
  // The variables of CommonJS are in an outer function, because a module may declare the same names.
  return `(function(${LOADER},${COMMONJS_VARIABLES}){'use strict';return${generator}.call(this,${LOADER})})`;
}

function prepare(job: Job, tree: Tree): Prepared {
  const source = new Source(job, tree);
  for (const rewrite of [...REWRITES, ...(job.rewrites ?? [])]) rewrite.apply(source);
  const { facts, setsExports } = readFacts(source);
  const hasExportAssignment = tree.program.body.some(({ type }) => type === 'TsExportAssignment');
  const isLinked = source.syntax.isPresent || facts.usesMeta || facts.async || (job.isModule && !hasExportAssignment);
  let ending = '';
  if (isLinked) {
    facts.kind = hasExportAssignment || (setsExports && !job.isModule && !facts.async) ? 'mixed' : 'module';
    markImports(source);
    ending = prepareEsModule(source) + LAST_IMPORT;
  }
  const { text, shifts } = source.edits.apply();
  const lines = tree.placeAt(Infinity)[0];
  return {
    text: text + ending,
    finish: ({ code, map }) => ({
      facts,
      code: isLinked
        ? linkedCode(source, facts, code)
        : commonJsFunction(code.replaceAll(HELPER_REQUIRE, `$1${LOADER}.helper$2`), source.isTypeScript),
      // The function's head has a line of its own, which the source map skips.
      map: { mappings: `;${(parse(map) as { mappings: string }).mappings}`, shifts, lines },
    }),
  };
}

function asIs({ file, isModule }: Job, source: string): Compiled | undefined {
  if (isModule || !runsAsIs(file, source)) return undefined;
  const lines = source.split('\n').length;
  const map = { mappings: `;AAAA${';AACA'.repeat(lines - 1)}`, shifts: [], lines };
  return {
    facts: { kind: 'commonjs', imports: [], asIs: true, ...pragmasIn(source) },
    code: commonJsFunction(source, false),
    map,
  };
}

/** Neither change moves a position. */
export function normalized(source: string): string {
  return source.replace(/^#!/, '//').replaceAll(/\r(?!\n)/g, '\n');
}

export function compile(job: Job): Compiled {
  if (job.transformed) return compileTransformed(job, compile);
  const source = normalized(job.source);
  const plain = asIs(job, source);
  if (plain) return plain;
  try {
    const { text, finish } = prepare(job, new Tree(source, swc().parseSync(source, parseOptions(job.file))));
    return finish(swc().transformSync(text, false, transformOptions(job.file, job.settings)));
  } catch (error) {
    throw compileError(error, job.file, source);
  }
}

/** Compiles on Node's thread pool. It does not explain an error: `compile` does that when the file is needed. */
export async function compileAsync(job: Job): Promise<Compiled> {
  if (job.transformed) return compile(job);
  const source = normalized(job.source);
  const plain = asIs(job, source);
  if (plain) return plain;
  const { text, finish } = prepare(job, new Tree(source, await swc().parse(source, parseOptions(job.file))));
  return finish(await swc().transform(text, false, transformOptions(job.file, job.settings)));
}
