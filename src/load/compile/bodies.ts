// Most of a syntax tree is the bodies of functions, and few of them are ever looked at. Skipping their JSON takes a
// fraction of the time that parsing it does.

// These match up to the next bracket outside a string, three times faster than a loop does. They stop after 1,000
// strings, so that the stack of the regex engine stays small.
const IN_LIST = /[^"[\]]*(?:"[^"\\]*(?:\\.[^"\\]*)*"[^"[\]]*){0,1000}[[\]]?/y;
const IN_OBJECT = /[^"{}]*(?:"[^"\\]*(?:\\.[^"\\]*)*"[^"{}]*){0,1000}[{}]?/y;

/** The offset after the JSON list or object that starts at `start`. */
export function endOfValue(json: string, start: number): number {
  const open = json[start];
  const [step, close] = open === '[' ? [IN_LIST, ']'] : [IN_OBJECT, '}'];
  let depth = 0;
  step.lastIndex = start;
  do {
    step.test(json);
    const last = json[step.lastIndex - 1];
    if (last === open) depth++;
    else if (last === close) depth--;
  } while (depth > 0);
  return step.lastIndex;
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
