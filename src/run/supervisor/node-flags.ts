const PARENT_ONLY = /^(?:-e|-p|-pe)$|^--(?:eval|print|input-type|inspect|debug-port|watch|test)\b/;

/** The flags of Node, such as `--expose-gc`, that a child inherits. Flags that say what to run are left out. */
export function nodeFlags(words: readonly string[] = process.execArgv): string[] {
  let flag = '';
  // A word that is not a flag is the value of the flag before it.
  return words.filter((word) => !PARENT_ONLY.test(word.startsWith('-') ? (flag = word) : flag));
}
