import { intercept } from 'testsfor';

function wordsOf({ message, notes = [], causes = [] }) {
  return [message, ...notes, ...causes.flatMap(wordsOf)];
}

function linesOf(entry) {
  if (entry.text !== undefined) return [`${entry.kind}: ${entry.text.trimEnd()}`];
  const verdict = entry.skip !== undefined ? 'skip' : entry.passed ? 'ok' : 'not ok';
  const details = entry.entries?.flatMap(linesOf) ?? (entry.failure ? wordsOf(entry.failure) : []);
  return [
    `${verdict} ${entry.name ?? ''}`.trim(),
    ...details.flatMap((text) => text.split('\n')).map((line) => `  ${line}`),
  ];
}

/** What `body` asserted, as indented text: `not ok name`, then its message and notes or its subtest's lines. */
export function outcome(body) {
  const text = (entries) => entries.flatMap(linesOf).join('\n');
  const entries = intercept(body);
  return Array.isArray(entries) ? text(entries) : entries.then(text);
}
