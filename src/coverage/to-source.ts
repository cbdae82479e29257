import { pathToFileURL } from 'node:url';
import { parse, type BlockStatement, type Node, type Program, type SwitchStatement } from 'acorn';
import { convert } from 'ast-v8-to-istanbul';
import type { FileCoverageData } from 'istanbul-lib-coverage';
import type { FileCounts } from '../load/counter.js';
import { correctedRanges } from './counts.js';
import { ignoredByHints, isFileIgnored } from './hints.js';
import { childrenOf, nodesIn } from './nodes.js';
import { identityMap, originsOf } from './origins.js';
import { isWritten } from './generated-code.js';

/** The head of a module's generator, up to its body. */
const LINKED = /^.*function\*\(.*?\)(?=\{)/;

/** The file's own statements, with none of the loader's wrapping. */
function programOf(code: string): Program {
  const program = parse(code, { ecmaVersion: 'latest' });
  const blockAt = (node: Node, start: number): BlockStatement | undefined => {
    if (node.type === 'BlockStatement' && node.start === start) return node as BlockStatement;
    const holder = childrenOf(node).find((child) => child.start <= start && start < child.end);
    return holder ? blockAt(holder, start) : undefined;
  };
  const linkedHead = LINKED.exec(code)?.[0];
  const { body } = blockAt(program, linkedHead?.length ?? code.indexOf('{'))!;
  const headerEnd = linkedHead ? body.findIndex(({ start }) => code.startsWith('yield;', start)) : -1;
  return { ...program, body: body.slice(headerEnd + 1) };
}

/** Turns counts in compiled code into those of the source's statements, branches and functions, if it has any. */
export async function toSource(counted: FileCounts): Promise<FileCoverageData | undefined> {
  const { file, code, map } = counted;
  const source = map.sourcesContent[0]!;
  if (isFileIgnored(source)) return undefined;
  const sourceMap = code.includes(`{\n${source}\n})`) ? identityMap(map) : map;
  const texts = { source, code, origins: originsOf(code, sourceMap) };
  const ast = programOf(code);
  const nodes = nodesIn(ast);
  const ranges = correctedRanges(counted, nodes);
  const isIgnored = ignoredByHints(nodes.slice(1), texts);
  for (const node of nodes as SwitchStatement[])
    if (node.type === 'SwitchStatement') node.cases = node.cases.filter((each) => !isIgnored(each, 'statement'));
  const converted = await convert<Node>({
    ast,
    code,
    sourceMap,
    coverage: { url: pathToFileURL(file).href, functions: [{ functionName: '', isBlockCoverage: true, ranges }] },
    ignoreNode: (node, kind) => !isWritten(node, kind, texts) || isIgnored(node, kind),
  });
  const data = converted[file] as FileCoverageData | undefined;
  if (!data || Object.keys({ ...data.s, ...data.f }).length === 0) return undefined;
  // A missing `else` is counted by subtraction.
  for (const [key, counts] of Object.entries(data.b)) data.b[key] = counts.map((count) => Math.max(0, count));
  return data;
}
