import type { ReporterContext, RunEvent } from '../../model/event.js';
import { NDJSON_VERSION, type NdjsonEvent } from '../../model/ndjson.js';
import { suiteWithoutPasses, testWithoutPasses } from '../../model/result-node.js';
import type { TreeReporter } from '../reporter.js';

// Saved now, because tests replace globals.
const { stringify } = JSON;

// JSON allows these unescaped, but some line readers end a line at them.
const LINE_BREAKS = /[\x85\u2028\u2029]/g;

export function ndjsonLine(event: NdjsonEvent): string {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${stringify(event).replace(LINE_BREAKS, escape)}\n`;
}

/** Passing assertions are removed, so that the stream does not depend on which other reporters run. */
export function asNdjson(event: RunEvent): NdjsonEvent {
  if (event.type === 'run:start') return { type: event.type, version: NDJSON_VERSION, run: event.run };
  if (event.type === 'test:end') return { ...event, result: testWithoutPasses(event.result) };
  if (event.type === 'suite:end') return { ...event, result: suiteWithoutPasses(event.result) };
  return event;
}

/** Each event as one line of JSON, for editors and other programs. */
export function ndjson({ write }: ReporterContext): TreeReporter {
  return { isUnbuffered: true, onEvent: (event) => write(ndjsonLine(asNdjson(event))) };
}
