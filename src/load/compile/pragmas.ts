import type { Facts } from '../compiled.js';

const LEADING_COMMENTS = /^(?:\s*(?:\/\/.*|\/\*[^]*?\*\/))*/;
const PRAGMA = /(?<=^|[\s*/])@([\w-]+)[ \t]*(.*?)(?=\*\/|$)/gm;

/** Each `@name value` in the comments before the first token. swc's tree has no comments. */
export function pragmasIn(source: string): Pick<Facts, 'pragmas'> {
  const comments = source.includes('-environment') ? LEADING_COMMENTS.exec(source)![0] : '';
  if (!comments.includes('-environment')) return {};
  return {
    pragmas: Object.fromEntries([...comments.matchAll(PRAGMA)].map(([, name, value]) => [name, value!.trim()])),
  };
}
