import { formatValue } from '../compare/format.js';

const TAG = /^[+-]?[^\s,()+-][^\s,()]*$/;

/** Says what is wrong with the first tag that no tag expression could name. */
export function tagProblem(tags: readonly unknown[]): string | undefined {
  const index = tags.findIndex((tag) => typeof tag !== 'string' || !TAG.test(tag));
  if (index < 0) return undefined;
  return `${formatValue(tags[index])} is not a tag. Give each tag as one word, with no space, comma or bracket.`;
}

const isEdit = (tag: string): boolean => tag[0] === '+' || tag[0] === '-';

/** Adds each tag. One that starts with `-` is removed. */
export function editTags(tags: readonly string[], edits: readonly string[]): readonly string[] {
  if (edits.length === 0) return tags;
  const edited = new Set(tags);
  for (const edit of edits) {
    if (edit[0] === '-') edited.delete(edit.slice(1));
    else edited.add(isEdit(edit) ? edit.slice(1) : edit);
  }
  return [...edited];
}

/** An override's tags: a list of only `+` and `-` edits adds to the parent's, and any other replaces them. */
export function overrideTags(inherited: readonly string[], own: readonly string[] | undefined): readonly string[] {
  if (!own) return inherited;
  return own.length > 0 && own.every(isEdit) ? [...inherited, ...own] : own;
}
