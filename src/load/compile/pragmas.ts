import type { Facts } from '../compiled.js';

const LEADING_COMMENTS = /^(?:\s*(?:\/\/.*|\/\*[^]*?\*\/))*/;
const PRAGMA = /(?<=^|[\s*/])@([\w-]+)[ \t]*(.*?)(?=\*\/|$)/gm;

export function leadingComments(source: string): string {
  return LEADING_COMMENTS.exec(source)![0];
}

/** Each `@name value` in the comments before the first token. swc's tree has no comments. */
export function pragmasIn(source: string): Pick<Facts, 'pragmas'> {
  const comments = source.includes('-environment') ? leadingComments(source) : '';
  if (!comments.includes('-environment')) return {};
  return {
    pragmas: Object.fromEntries([...comments.matchAll(PRAGMA)].map(([, name, value]) => [name, value!.trim()])),
  };
}
