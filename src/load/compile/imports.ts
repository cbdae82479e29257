import { escapeRegExp } from '../../model/text.js';
import { HELPER_PREFIX, LOADER, type Facts, type Import, type ImportedName } from '../compiled.js';
import type { Binding, Request } from './module-syntax.js';
import type { Source } from './rewrite.js';

// swc turns each imported name into a member of a variable, and drops the imports that only types use. To learn what
// it did, we give each import a specifier of our own making, and look for that in the output.

const { stringify } = JSON;

const MARK = 'testsfor: the end of the imports';
/** Put after the source. swc moves it up behind the other imports, where it shows where they end. */
export const LAST_IMPORT = `\n;import "${MARK}";`;
const LAST_REQUIRE = `require("${MARK}");`;
const REQUIRE = /^(?:const (\S+) = )?require\("(.*)"\);$/gm;

/** A module that compiled code needs, and the variable through which it reads it, if it does. */
export interface Linked {
  facts: Import;
  variable: string | undefined;
  /** Its place in `syntax.requests`. One that the compiler added, as for JSX, has none. */
  index?: number;
}

/** swc names the variable after the specifier, and errors show that name: `_mail$2.send is not a function`. */
function markOf({ specifier }: Request, index: number): string {
  return `${/([a-z]\w*)(?:\.\w+)?$/i.exec(specifier)?.[1] ?? 'module'}$${index}`;
}

export function markImports({ syntax, edits }: Source): void {
  syntax.requests.forEach((request, index) => {
    if (request.node.type === 'ImportDeclaration') edits.replace(request.node.source!, `"${markOf(request, index)}"`);
  });
}

function reads(code: string, member: string): boolean {
  for (let at = code.indexOf(member); at !== -1; at = code.indexOf(member, at + 1))
    if (!/[\w$\x80-\uffff]/.test(code[at + member.length]!)) return true;
  return false;
}

/** Whether code does more with a variable than read its members. */
function escapes(code: string, variable: string): boolean {
  const name = escapeRegExp(variable);
  return new RegExp(`delete ${name}\\b|${name}(?:[^.\\d]|\\.[\\w$]+ = )`).test(code);
}

function interopOf({ job }: Source, { bindings }: Request, readsDefault: boolean): Import['interop'] {
  const names = bindings.flatMap(({ name, isType }) => (isType ? [] : [name]));
  if (names.includes(undefined) && !job.settings.plainNamespaces) return 'star';
  if (!readsDefault && !names.includes('default')) return undefined;
  return names.every((name) => name === 'default') ? 'default' : 'star';
}

/** The facts of a request, or `undefined` if nothing needs its module at run time. */
function factsOf(
  source: Source,
  request: Request,
  isKept: boolean,
  isRead: (name: string) => boolean,
): Import | undefined {
  const { node, specifier } = request;
  const bindings = request.bindings.filter(({ isType }) => !isType);
  const isStar = node.type === 'ExportAllDeclaration';
  const passesWhole = bindings.some(({ name, exportedAs }) => name === undefined && exportedAs.length > 0);
  const keepsAll = !source.isTypeScript || source.job.settings.keepImports;
  const isNeeded = isKept || isStar || passesWhole || keepsAll;
  if (node.typeOnly || !(isNeeded || bindings.some(({ mayBeType }) => mayBeType))) return undefined;

  const [line, column] = source.tree.placeOf(node.source!);
  const facts: Import = { specifier, line, column };
  const placed = (binding: Binding): ImportedName => [binding.name!, ...source.tree.placeOf(binding.node)];
  for (const binding of bindings) {
    const { name, exportedAs, mayBeType } = binding;
    for (const exported of exportedAs)
      (facts.reexports ??= []).push(name === undefined ? [exported] : [exported, name]);
    if (name === undefined) facts.whole = true;
    else if (!source.isTypeScript || isRead(name)) (facts.values ??= []).push(placed(binding));
    else if (mayBeType) (facts.maybeTypes ??= []).push(placed(binding));
  }
  if (isStar) facts.star = true;
  if (!isNeeded && !facts.whole) facts.elidable = true;
  return facts;
}

/** Splits swc's output. `helpers` replaces its imports and has no line break; `body` starts with their line breaks. */
export function splitImports(
  source: Source,
  kind: Facts['kind'],
  code: string,
): { linked: Linked[]; helpers: string; body: string } {
  const end = code.indexOf(LAST_REQUIRE);
  const head = code.slice(0, end);
  const body = head.replaceAll(/[^\n]+/g, '') + code.slice(end + LAST_REQUIRE.length);
  const kept = new Map(Array.from(head.matchAll(REQUIRE), ([, variable, mark]) => [mark!, variable]));
  const written = source.syntax.requests.flatMap((request, index): Linked[] => {
    const mark = markOf(request, index);
    const variable = kept.get(mark);
    const facts = factsOf(
      source,
      request,
      kept.delete(mark),
      (name) => !!variable && reads(body, `${variable}.${name}`),
    );
    if (!facts) return [];
    if (kind === 'commonjs')
      facts.interop = interopOf(source, request, !!variable && reads(body, `${variable}.default`));
    else if (facts.whole && variable && escapes(body, variable)) facts.escapes = true;
    return [{ facts, variable, index }];
  });
  const added: Linked[] = [];
  let helpers = '';
  for (const [specifier, variable] of kept) {
    if (specifier.startsWith(HELPER_PREFIX)) helpers += `const ${variable}=${LOADER}.helper(${stringify(specifier)});`;
    else added.push({ facts: { specifier }, variable });
  }
  return { linked: [...added, ...written], helpers, body };
}
