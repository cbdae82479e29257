// GitHub's runner reads `::` at the start of a line, and `##[` anywhere, as a command. A test's text must not be one.
const LINE_START = /^([^\S\n]*):(?=:)/gm;

const inText = (text: string): string => text.replace(LINE_START, '$1: ').replaceAll('##[', '## [');
const inJson = (text: string): string => text.replaceAll('##[', '##\\u005b');
const inXml = (text: string): string => text.replace(LINE_START, '$1&#58;').replaceAll('##[', '##&#91;');

/** How each built-in reporter's output is made harmless in a log. JSON and XML still parse to the same values. */
export const COMMAND_ESCAPES: ReadonlyMap<string, (text: string) => string> = new Map([
  ['pretty', inText],
  ['dot', inText],
  ['tap', inText],
  ['json', inJson],
  ['ndjson', inJson],
  ['html', inJson],
  ['junit', inXml],
]);
