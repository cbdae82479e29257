// Most of a syntax tree is the bodies of functions, and few of them are ever looked at. Skipping their JSON takes a
// fraction of the time that parsing it does.

const QUOTE = 34;
const BACKSLASH = 92;

/** The offset after the JSON list or object that starts at `start`. */
export function endOfValue(json: string, start: number): number {
  const open = json.charCodeAt(start);
  // In ASCII, each closing bracket is two places after its opening one.
  const close = open + 2;
  let at = start;
  let depth = 0;
  do {
    let code = json.charCodeAt(at++);
    if (code === open) depth++;
    else if (code === close) depth--;
    else if (code === QUOTE) while ((code = json.charCodeAt(at++)) !== QUOTE) if (code === BACKSLASH) at++;
  } while (depth > 0);
  return at;
}

/** swc's JSON without the statements of its functions. They are added to `bodies`, and their index stands for them. */
export function withoutBodies(json: string, bodies: string[]): string {
  const head = /\{"type":"FunctionBody","span":\{[^{}]*\},"stmts":(?=\[)/g;
  let rest = '';
  let done = 0;
  while (head.test(json)) {
    const start = head.lastIndex;
    rest += json.slice(done, start) + bodies.length;
    done = head.lastIndex = endOfValue(json, start);
    bodies.push(json.slice(start, done));
  }
  return rest + json.slice(done);
}
