import { currentContext } from '../load/context.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import type { ReadContext } from './data-case.js';
import { readSource } from './decode.js';
import { EXTENSIONS, formatOf, isWorkbook } from './formats.js';
import { rawCasesOf, errorIn, type RawCase } from './raw-case.js';

const WORKBOOK =
  'this is a workbook, so its cases do not run. Save each sheet as "CSV UTF-8", or leave it out with the match option.';

async function importCases(file: string): Promise<RawCase[]> {
  const exported = (await currentContext().loader.importFile(file)).default;
  if (exported === undefined) {
    throw errorIn(file, undefined, 'a data module must have a case, or a list of them, as its default export.');
  }
  return rawCasesOf(await (typeof exported === 'function' ? exported() : exported));
}

/** Removes a Markdown code fence that was copied with the text. The lines keep their numbers. */
function withoutFence(text: string): string {
  const trimmed = text.trimEnd();
  if (!trimmed.endsWith('\n```') || !/^```\w*\n/.test(text)) return text;
  return trimmed.slice(text.indexOf('\n'), -3);
}

/** A file's cases, by the parser for its format, which is loaded only now. */
export async function readCases(file: string, reading: ReadContext): Promise<RawCase[]> {
  const { options, warn } = reading;
  const read = (): string => readSource(file, options.encoding, warn).text;
  if (options.parser) return rawCasesOf(await options.parser(read(), file));
  if (isWorkbook(file)) throw errorIn(file, undefined, WORKBOOK);
  const format = formatOf(file);
  if (format === undefined) {
    const advice = `Save it as one of ${EXTENSIONS}, or give dataFiles a parser.`;
    throw errorIn(file, undefined, `this is not a format that is built in. ${advice}`);
  }
  if (format === 'module') return importCases(file);
  const source = { file, text: withoutFence(read()) };
  const content = format === 'yaml' ? /^[ \t]*[^\s#]/m : /\S/;
  if (!content.test(source.text)) throw errorIn(file, undefined, 'the file is empty. Add a case, or remove it.');
  if (format === 'csv' || format === 'tsv') {
    return (await import('./table.js')).parseTable(source, format === 'tsv' ? '\t' : ',', reading);
  }
  const parse =
    format === 'yaml'
      ? (await import('./yaml.js')).parseYaml
      : (await import('./json.js'))[format === 'json' ? 'parseJson' : 'parseJsonLines'];
  return withoutTimeLimit(() => parse(source));
}
