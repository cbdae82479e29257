import { LOADER, type Import, type Wanted } from '../compiled.js';
import type { Request } from './read-syntax.js';

// swc's CommonJS output starts with getters for the exports and a `require` for each import. That would evaluate
// modules as they are met. Here it becomes data, so that modules can be linked first and awaited, as ES modules are.

const { parse } = JSON;

const MARK = 'testsfor: the end of the imports';
/** Put after the source. swc moves it up behind the other imports, where it shows how far they go. */
export const LAST_IMPORT = `\n;import "${MARK}";`;
const LAST_REQUIRE = `require("${MARK}");`;

const GETTER = /^(?: +get (.+) \(\) \{|Object\.defineProperty\(exports, (".*"), \{\n.*\n.*)\n +return (.+);$/gm;
const REQUIRE = /^(?:const (\S+) = )?(\S+\._\()?require\((".*?(?<!\\)(?:\\\\)*")\)/gm;
const METADATA_TYPE =
  /(?:typeof [\w$.]+ === "undefined" \|\| )*typeof ([\w$.]+) === "undefined" \? Object : \1(?![\w$.])/g;
/** `export default name` or `export = name`, of an imported name. */
const PASSED_ON = /^(?:const (_default\d*)|module\.exports) = (_[\w$]*\.[\w$]+);$/m;

export interface Split {
  /** One line that links the module and then pauses, and as many line breaks as the header had. */
  header: string;
  body: string;
  imports: Import[];
  exports: string[];
}

function unquoted(text: string): string {
  if (!text.startsWith('"')) return text;
  return parse(text.replaceAll(/\\(?:x(..)|[^])/g, (escape, hex?: string) => (hex ? `\\u00${hex}` : escape))) as string;
}

/** What the code reads from each variable, as `variable.name`. */
function membersIn(code: string): Set<string> {
  return new Set(code.match(/(?<![\p{ID_Continue}$])_[\p{ID_Continue}$]*\.[\p{ID_Continue}$]+/gu));
}

/** The variables that the code calls, constructs or extends. */
function calledIn(code: string): Set<string> {
  // With the underscore first, V8 skips to it and does not look behind at every character.
  return new Set(code.match(/_(?:(?<![\w$.]_)[\w$]+(?=\()|(?<=\b(?:new|extends) _)[\w$]+(?![\w$.[]))/g));
}

function describe(
  specifier: string,
  variable: string | undefined,
  request: Request | undefined,
  origins: Map<string, string>,
  isValue: (member: string) => boolean,
): Import {
  if (!request) return { specifier };
  const member = (name: string): string => `${variable}.${name}`;
  const values: Wanted[] = [];
  const maybeTypes: Wanted[] = [];
  for (const wanted of request.names) (isValue(member(wanted[0])) ? values : maybeTypes).push(wanted);
  const unsure = new Map(maybeTypes.map(([name]) => [member(name), name]));
  const reexports = [...origins].flatMap(([exported, read]): [string, string][] =>
    unsure.has(read) ? [[exported, unsure.get(read)!]] : [],
  );
  return {
    specifier,
    line: request.place[0],
    column: request.place[1],
    ...(values.length > 0 && { values }),
    ...(maybeTypes.length > 0 && { maybeTypes }),
    ...(reexports.length > 0 && { reexports }),
    ...(values.length === 0 && maybeTypes.length > 0 && !request.whole && { elidable: true }),
  };
}

/** Takes swc's output apart. In a file that is not `typed`, every imported name is a value. */
export function splitHeader(code: string, requests: Map<string, Request>, typed: boolean, metadata: boolean): Split {
  const end = code.indexOf(LAST_REQUIRE);
  const head = code.slice(0, end);
  const rest = code.slice(end + LAST_REQUIRE.length);
  const getters = new Map(Array.from(head.matchAll(GETTER), ([, a, b, read]) => [unquoted((a ?? b)!), read!]));
  const used = membersIn((metadata ? rest.replaceAll(METADATA_TYPE, '') : rest).replace(PASSED_ON, ''));
  const [, defaultVariable, passedOn] = PASSED_ON.exec(rest) ?? [];
  const origins = new Map(Array.from(getters, ([name, read]) => [name, read === defaultVariable ? passedOn! : read]));
  const called = calledIn(rest);
  const isValue = (member: string): boolean => !typed || used.has(member);

  const imports: Import[] = [];
  const variables: (string | undefined)[] = [];
  for (const [, variable, star, quoted] of head.matchAll(REQUIRE)) {
    const specifier = unquoted(quoted!);
    if (specifier.endsWith('/_/_export_star')) continue;
    const request = requests.get(specifier);
    const isCalled = request?.whole && called.has(variable!) && !used.has(`${variable}.default`);
    imports.push({
      ...describe(specifier, variable, request, origins, isValue),
      ...(star && { star: true }),
      ...(isCalled && { called: true }),
    });
    variables.push(variable);
  }

  const declared = variables.filter(Boolean);
  const exported = Array.from(getters, ([name, read]) => `get ${JSON.stringify(name)}(){return ${read}}`);
  const assigned = variables.map((variable, index) => (variable ? `${variable}=${LOADER}[${index}];` : ''));
  const link = `${LOADER}.link({__proto__:null,${exported.join()}},${LOADER}=>{${assigned.join('')}});yield;`;
  return {
    header: `${declared.length > 0 ? `var ${declared.join()};` : ''}${link}${head.replaceAll(/[^\n]+/g, '')}`,
    body: metadata ? rest.replaceAll(METADATA_TYPE, (_, type) => `${LOADER}.designType(() => ${type})`) : rest,
    imports,
    exports: [...getters.keys()],
  };
}
