import { defineAssertion, intercept } from 'testsfor';

function withEntries(body, next) {
  const entries = intercept(body);
  return entries instanceof Promise ? entries.then(next) : next(entries);
}

const isVerdict = (entry) => entry.text === undefined;
const summary = (entry) => (entry.passed ? 'passed' : `failed: ${entry.failure?.message ?? entry.name}`);

/** Passes if `body` makes assertions and they all pass. */
export const passes = defineAssertion((body) =>
  withEntries(body, (entries) => {
    const verdicts = entries.filter(isVerdict);
    return { passed: verdicts.length > 0 && verdicts.every((entry) => entry.passed), got: verdicts.map(summary) };
  }),
);

/** Passes if `body` makes one assertion, which fails with a message that is, or matches, `message`. */
export const fails = defineAssertion((body, message) =>
  withEntries(body, (entries) => {
    const [first, ...others] = entries.filter(isVerdict);
    const text = first?.failure?.message ?? '';
    const matches = typeof message === 'string' ? text === message : message.test(text);
    const got = entries.filter(isVerdict).map(summary).join('\n');
    return { passed: first?.passed === false && others.length === 0 && matches, got, expected: `failed: ${message}` };
  }),
);

/** The failure of the first assertion that `body` makes. */
export const failureOf = (body) => withEntries(body, (entries) => entries.find(isVerdict).failure);

/** A failure's diff as text, each line led by `-`, `+` or a space. */
export const diffText = ({ diff }) =>
  diff.map(({ side, text }) => `${{ got: '+', expected: '-' }[side] ?? ' '} ${text}`);

/** Entries as `ok name, not ok name { ... }`. */
export function outline(entries) {
  return entries
    .filter(isVerdict)
    .map((entry) => {
      const name = entry.kind === 'error' ? `(${entry.failure.message})` : entry.name;
      const directive = entry.todo ? `# todo ${entry.todo}` : entry.skip && `# skip ${entry.skip}`;
      const inner = entry.entries && `{ ${outline(entry.entries)} }`;
      return [entry.passed ? 'ok' : 'not ok', name, directive, inner].filter(Boolean).join(' ');
    })
    .join(', ');
}
