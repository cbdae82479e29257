import { type FinalResults, Parser, type Result } from 'tap-parser';
import { plural } from '../../model/text.js';
import { DATA_MARK } from './write.js';
import { withoutColor } from '../text.js';

/** One thing in a TAP stream. A subtest that was cut short has no `point`. */
type TapItem =
  | { point: Result; inner?: ParsedTap }
  | { point?: undefined; inner: ParsedTap }
  | { comment: string }
  | { data: Record<string, unknown> }
  | { extra: string };

/** One level of a TAP stream. */
export interface ParsedTap {
  name: string;
  items: TapItem[];
  /** Why it is not complete, valid TAP. Each follows a subject: "printed no plan". */
  problems: string[];
  /** The reason, when the plan is `1..0`. */
  skip?: string;
  bailOut?: string;
}

// Outside strict mode tap-parser ignores these when they follow the plan, and would call the stream good.
const MISPLACED = /^(?: {4})*(?:not ok\b|ok \d|\d+\.\.\d+\s*$|Bail out!)/;
const OWN_COMMENT = /^# (?:Subtest(?::|$)|test count\(\d+\) != plan\()/;

function itemFor(comment: string): TapItem {
  if (!comment.startsWith(DATA_MARK)) return { comment };
  try {
    return { data: { ...(JSON.parse(comment.slice(DATA_MARK.length)) as object) } };
  } catch {
    return { comment };
  }
}

function problemsOf({ plan, count, failures }: FinalResults, parser: Parser): string[] {
  if (plan.end === null || (parser.syntheticPlan && !parser.parent)) {
    return [count === 0 ? 'printed no TAP results and no plan' : `printed no plan after ${plural(count, 'result')}`];
  }
  const planned = plan.end - (plan.start ?? 1) + 1;
  if (planned !== count) return [`planned ${plural(planned, 'result')} but printed ${count}`];
  const errors = failures.flatMap((failure) => (typeof failure.tapError === 'string' ? failure.tapError : []));
  return [...new Set(errors)].map((error) => `printed invalid TAP: ${error}`);
}

function follow(parser: Parser): ParsedTap {
  const level: ParsedTap = { name: parser.name, items: [], problems: [] };
  let unclosed: { point?: Result; inner: ParsedTap } | undefined;
  parser.on('child', (child: Parser) => level.items.push((unclosed = { inner: follow(child) }) as TapItem));
  parser.on('assert', (point: Result) => {
    if (unclosed) unclosed.point = point;
    else level.items.push({ point });
    unclosed = undefined;
  });
  parser.on('comment', (line: string) => {
    if (!OWN_COMMENT.test(line.trimEnd())) level.items.push(itemFor(line.trim()));
  });
  parser.on('extra', (extra: string) => {
    level.items.push({ extra });
    if (MISPLACED.test(extra)) level.problems.push(`printed "${extra.trim()}" where TAP does not allow it`);
  });
  parser.on('complete', (results: FinalResults) => {
    if (results.bailout) level.bailOut = results.bailout === true ? '' : results.bailout;
    else level.problems.unshift(...problemsOf(results, parser));
    const isSkipped = results.plan.skipAll && !parser.syntheticPlan && results.count === 0;
    if (isSkipped) level.skip = results.plan.skipReason.replace(/^skip\S*\s*/i, '');
  });
  return level;
}

/** Reads a whole TAP stream with tap-parser. */
export function parseTap(text: string): ParsedTap {
  const parser = new Parser();
  const level = follow(parser);
  // tap-parser reads nothing past a line that holds a lone carriage return or a Unicode line separator.
  const lines = withoutColor(text.replace(/^\ufeff/, '')).split(/\r*\n|\r/);
  for (const line of lines) parser.write(`${line.replace(/[\u2028\u2029]/g, ' ')}\n`);
  parser.end();
  return level;
}
