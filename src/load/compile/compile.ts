import { LOADER, type Compiled, type Facts } from '../compiled.js';
import { runsAsIs } from './as-is.js';
import { rewriteClass } from './classes.js';
import { commonJsCode, prepareCommonJs } from './commonjs.js';
import { checkImportCall } from './early-errors.js';
import { rewriteEnum } from './enums.js';
import { esModuleCode, prepareEsModule } from './es-module.js';
import { announceFactoryClasses } from './factory-classes.js';
import { LAST_IMPORT, markImports, splitImports } from './imports.js';
import { addMetadata, exportedDesignTypes } from './metadata.js';
import { assignsExports, inPlaceOfImport } from './node.js';
import { pragmasIn } from './pragmas.js';
import { okParts } from './ok-parts.js';
import { readEnums } from './read-enums.js';
import { OutlineReader } from './read-outline.js';
import { Source, type Job, type Rewrite } from './rewrite.js';
import { compileError, parseOptions, swc, transformOptions, type Output } from './swc.js';
import { compileTransformed } from './transformed.js';
import { declaredHelpers } from './tsc-helpers.js';
import { Tree } from './tree.js';

const { parse } = JSON;

/** The rewrites that every file gets. */
const REWRITES: readonly Rewrite[] = [announceFactoryClasses, declaredHelpers, okParts];

const COMMONJS_VARIABLES = 'exports,require,module,__filename,__dirname';
const MAY_USE_COMMONJS = /(?<![\w$.])(?:exports|require|module|__filename|__dirname)\b/;
const HELPER_REQUIRE = /^(\w+ \w+ = )require(\("@swc\/helpers\/_\/\w+"\))/gm;

/** What swc should compile, and the step that makes the result from its output. */
interface Prepared {
  text: string;
  finish(output: Output): Compiled;
}

function commonJsFunction(code: string, head = ''): string {
  return `(function(${LOADER},${COMMONJS_VARIABLES}){${head}\n${code}\n})`;
}

function scriptCode({ isTypeScript, prologue, tree }: Source, output: string): string {
  const isStrict = isTypeScript || tree.program.body[0]?.expression?.value === 'use strict';
  const head = [...(isStrict ? [`'use strict'`] : []), ...prologue].map((statement) => `${statement};`).join('');
  return commonJsFunction(output.replaceAll(HELPER_REQUIRE, `$1${LOADER}.helper$2`), head);
}

const isModule = ({ format, isModule: isDeclared }: Job): boolean => (format ? format === 'module' : isDeclared);

/** Text rules this out for nearly every file. A wrong yes only costs time. */
function mayImportByEval(text: string): boolean {
  return text.includes('import') && /\b(?:eval\b|Function\s*\()|\.constructor\b[^]*\bimport\s*\(/.test(text);
}

function awaitsAtTopLevel(tree: Tree): boolean {
  let awaits = false;
  tree.walk(['await'], (node, _parent, topLevel) => {
    awaits ||= topLevel && (node.type === 'AwaitExpression' || node.await === true || node.isAwait === true);
    return topLevel;
  });
  return awaits;
}

/** One walk of the tree reads the facts, and makes the edits that classes, enums and `import()` need. */
function readFacts(source: Source): { facts: Facts; setsExports: boolean } {
  const { tree, edits, syntax, job } = source;
  const facts: Facts = { kind: 'commonjs', imports: [], ...pragmasIn(tree.source) };
  const reader = new OutlineReader(tree);
  const exportsNothing =
    syntax.exports.size === 0 && syntax.requests.every(({ node }) => node.type.startsWith('Import'));
  let setsExports = false;
  let mentionsExports = false;
  tree.walk(['import', 'enum', ...reader.words], (node, parent, topLevel) => {
    const { type, span, kind, value } = node;
    if (kind === 'import.meta') facts.usesMeta = true;
    if (type === 'Import' || type === 'NewExpression') checkImportCall(source, node, parent);
    if (type === 'TsEnumDeclaration' && !node.declare) rewriteEnum(source, node);
    if (kind === 'import.meta' || type === 'Import')
      edits.replace({ start: span.start, end: span.start + 'import'.length }, inPlaceOfImport(node));
    if ((type === 'ClassDeclaration' || type === 'ClassExpression') && !node.declare) {
      rewriteClass(source, node, parent);
      if (job.settings.decoratorMetadata && source.isTypeScript) addMetadata(source, node);
    }
    setsExports ||= (topLevel || exportsNothing) && assignsExports(node);
    mentionsExports ||= value === 'exports' && type === 'Identifier';
    reader.see(node, parent, topLevel);
  });
  const outline = reader.outline();
  if (outline.classes.length + outline.blocks.length > 0) facts.outline = outline;
  if (mayImportByEval(tree.source)) facts.evaluatesImport = true;
  if (awaitsAtTopLevel(tree)) facts.async = true;
  if (job.settings.decoratorMetadata) facts.reflects = true;
  if (!mentionsExports) facts.exports = [];
  return { facts, setsExports };
}

function readExportFacts(source: Source, facts: Facts): void {
  const { exports, types, requests } = source.syntax;
  const passedOn = requests.flatMap(({ node, specifier, bindings }): NonNullable<Facts['passedOn']> => {
    const passed = node.specifiers ? bindings : [{ exportedAs: ['*'], name: undefined, isType: node.typeOnly }];
    return passed.flatMap(({ exportedAs, name, isType }) =>
      exportedAs.map((exported): [string, string, string | undefined, true?] =>
        isType ? [exported, specifier, name, true] : [exported, specifier, name],
      ),
    );
  });
  const ownTypes = [...types.keys()].filter((name) => !exports.has(name));
  facts.exports = [...exports.keys()];
  if (ownTypes.length > 0) facts.types = ownTypes;
  if (passedOn.length > 0) facts.passedOn = passedOn;
  readEnums(source, facts);
  if (facts.reflects) facts.designTypes = exportedDesignTypes(source);
}

/** What a file is compiled to. A `script` is CommonJS that has no module syntax. */
function formatOf(source: Source, facts: Facts, setsExports: boolean): 'module' | 'commonjs' | 'script' {
  const { job, syntax, tree } = source;
  const hasSyntax = syntax.isPresent || facts.usesMeta;
  const hasExportAssignment = tree.program.body.some(({ type }) => type === 'TsExportAssignment');
  if (hasExportAssignment) delete facts.exports;
  if (job.format === 'commonjs' || (hasExportAssignment && !facts.async)) return hasSyntax ? 'commonjs' : 'script';
  if (facts.async || isModule(job)) return 'module';
  // Node takes JavaScript with module syntax for an ES module. tsc makes CommonJS of TypeScript.
  return !hasSyntax ? 'script' : source.isTypeScript || setsExports ? 'commonjs' : 'module';
}

function linkedCode(source: Source, facts: Facts, output: string): string {
  const { job, tree } = source;
  const { linked, helpers, body } = splitImports(source, facts.kind, output);
  facts.imports = linked.map((each) => each.facts);
  if (facts.kind === 'commonjs')
    return `(function(${LOADER},${COMMONJS_VARIABLES}){'use strict';${commonJsCode(source, linked, helpers, body)}})`;
  const generator = esModuleCode(source, linked, helpers, body, facts.async === true);
  const importsByRequire = tree.program.body.some(({ moduleRef }) => moduleRef?.expression);
  if (!importsByRequire && ((job.isModule && !job.format) || !MAY_USE_COMMONJS.test(body))) return generator;
  facts.usesCommonJs = true;
  // The variables of CommonJS are in an outer function, because a module may declare the same names.
  return `(function(${LOADER},${COMMONJS_VARIABLES}){'use strict';return${generator}.call(this,${LOADER})})`;
}

function prepare(job: Job, tree: Tree): Prepared {
  const source = new Source(job, tree);
  const { facts, setsExports } = readFacts(source);
  const format = formatOf(source, facts, setsExports);
  const isLinked = format !== 'script';
  if (format === 'module') facts.kind = format;
  if (format === 'module' || (isLinked && facts.exports)) readExportFacts(source, facts);
  else delete facts.exports;
  if (isLinked) markImports(source);
  const ending = isLinked ? (format === 'module' ? prepareEsModule : prepareCommonJs)(source) + LAST_IMPORT : '';
  for (const rewrite of [...REWRITES, ...(job.rewrites ?? [])]) rewrite.apply(source);
  const { text, shifts } = source.edits.apply();
  const lines = tree.placeAt(Infinity)[0];
  return {
    text: text + source.epilogue.map((code) => `\n;${code}`).join('') + ending,
    finish: ({ code, map }) => ({
      facts,
      code: isLinked ? linkedCode(source, facts, code) : scriptCode(source, code),
      // The function's head has a line of its own, which the source map skips.
      map: { mappings: `;${(parse(map) as { mappings: string }).mappings}`, shifts, lines },
    }),
  };
}

function asIs(job: Job, source: string): Compiled | undefined {
  const { asIsUnless: texts } = job;
  if (texts ? texts.some((text) => source.includes(text)) : isModule(job) || !runsAsIs(job.file, source))
    return undefined;
  const lines = source.split('\n').length;
  const map = { mappings: `;AAAA${';AACA'.repeat(lines - 1)}`, shifts: [], lines };
  return {
    facts: { kind: 'commonjs', imports: [], asIs: true, ...pragmasIn(source) },
    code: commonJsFunction(source),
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
    const { text, finish } = prepare(
      job,
      new Tree(source, swc().parseSync(source, parseOptions(job.file, isModule(job)))),
    );
    return finish(swc().transformSync(text, false, transformOptions(job)));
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
  const { text, finish } = prepare(
    job,
    new Tree(source, await swc().parse(source, parseOptions(job.file, isModule(job)))),
  );
  return finish(await swc().transform(text, false, transformOptions(job)));
}
