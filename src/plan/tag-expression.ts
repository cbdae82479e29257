import { UsageError } from '../model/errors.js';

export interface TagExpression {
  matches(tags: readonly string[]): boolean;
  /** Every tag that it names. */
  names: string[];
}

type Test = TagExpression['matches'];

const OPERATORS = new Set(['and', 'or', ',', ')']);

/** Reads `a,b`, `a and not (b or c)` and the like. `not` binds tightest, then `and`. */
export function parseTagExpression(text: string): TagExpression {
  const tokens = text.match(/[(),]|[^\s(),]+/g) ?? [];
  const names: string[] = [];
  let at = 0;

  const take = (...words: string[]): boolean => words.includes(tokens[at]!) && ++at > 0;
  const refuse = (wanted: string): never => {
    const found = at < tokens.length ? `'${tokens[at]}'` : 'its end';
    throw new UsageError(
      `The tag expression '${text}' needs ${wanted} before ${found}. Write it like 'a,b' or 'a and not (b or c)'.`,
    );
  };
  const operand = (): Test => {
    if (take('not')) {
      const negated = operand();
      return (tags) => !negated(tags);
    }
    if (take('(')) {
      const inner = either();
      return take(')') ? inner : refuse(`')'`);
    }
    const name = tokens[at];
    if (name === undefined || OPERATORS.has(name)) return refuse('a tag');
    if (/^[!&|]/.test(name) || /&&|\|\|/.test(name)) return refuse(`a tag or one of the words 'and', 'or' and 'not'`);
    at++;
    names.push(name);
    return (tags) => tags.includes(name);
  };
  const both = (): Test => {
    const parts = [operand()];
    while (take('and')) parts.push(operand());
    return (tags) => parts.every((part) => part(tags));
  };
  const either = (): Test => {
    const parts = [both()];
    while (take('or', ',')) parts.push(both());
    return (tags) => parts.some((part) => part(tags));
  };

  const matches = either();
  if (at < tokens.length) refuse(tokens[at] === ')' ? `a '('` : `'and', 'or' or a comma`);
  return { matches, names };
}
