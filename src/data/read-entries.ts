import { importFile } from '../load/loader.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import type { Request } from './data-case.js';
import { readSource } from './decode.js';
import { EXTENSIONS, formatOf } from './formats.js';
import { entriesOf, mistakeIn, type Entry, type Source } from './source.js';

type Parser = (source: Source) => Entry[];

const PARSERS = {
  json: async (): Promise<Parser> => (await import('./json.js')).parseJson,
  jsonl: async (): Promise<Parser> => (await import('./json.js')).parseJsonLines,
  yaml: async (): Promise<Parser> => (await import('./yaml.js')).parseYaml,
};

async function importCases(file: string): Promise<Entry[]> {
  const exported = (await importFile(file)).default;
  if (exported === undefined) {
    throw mistakeIn(file, undefined, 'a data module must have a case, or a list of them, as its default export.');
  }
  return entriesOf(await (typeof exported === 'function' ? exported() : exported));
}

/** Text that was copied from a page of Markdown with its code fence. The lines keep their numbers. */
function withoutFence(text: string): string {
  const trimmed = text.trimEnd();
  if (!trimmed.endsWith('\n```') || !/^```\w*\n/.test(text)) return text;
  return trimmed.slice(text.indexOf('\n'), -3);
}

/** A file's cases, by the parser for its format, which is loaded only now. */
export async function readEntries(file: string, request: Request): Promise<Entry[]> {
  const { options } = request;
  if (options.parser) return entriesOf(await options.parser(readSource(file).text, file));
  const format = formatOf(file);
  if (format === undefined) {
    const advice = `Save it as one of ${EXTENSIONS}, or give dataFiles a parser.`;
    throw mistakeIn(file, undefined, `this is not a format that is built in. ${advice}`);
  }
  if (format === 'module') return importCases(file);
  const source = { file, text: withoutFence(readSource(file).text) };
  const content = format === 'yaml' ? /^[ \t]*[^\s#]/m : /\S/;
  if (!content.test(source.text)) throw mistakeIn(file, undefined, 'the file is empty. Add a case, or remove it.');
  if (format === 'csv' || format === 'tsv') {
    return (await import('./table.js')).parseTable(source, format === 'tsv' ? '\t' : ',', request);
  }
  const parse = await PARSERS[format]();
  return withoutTimeLimit(() => parse(source));
}
