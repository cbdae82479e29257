const SCRIPT_FLAG = /^(?:-e|-p|-pe|--eval|--print|--input-type|--watch-path)$/;
const PARENT_FLAG = /^--(?:eval|print|input-type|inspect|watch|test)\b/;

/** The flags of Node, such as `--expose-gc`, that a child inherits. Flags that say what to run are left out. */
export function nodeFlags(): string[] {
  return process.execArgv.filter(
    (flag, index, all) => !SCRIPT_FLAG.test(flag) && !PARENT_FLAG.test(flag) && !SCRIPT_FLAG.test(all[index - 1] ?? ''),
  );
}
