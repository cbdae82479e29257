// Makes tsc's declarations fit to publish.
import fs from 'node:fs';
import path from 'node:path';

const LOCAL_IMPORT = /(?:from |import\(?) ?['"](\.[^'"]*)\.js['"]/g;
const NODE_IMPORT = /^import .* from 'node:.*';$/gm;

// They merge with the real ones, and stand in for them in a project that has neither @types/node nor the DOM library.
const GLOBALS = `interface AbortSignal {
  readonly aborted: boolean;
}
interface ErrorOptions {
  cause?: unknown;
}
interface URL {
  href: string;
}
`;

function reachedFrom(entries) {
  const reached = new Set(entries);
  for (const file of reached) {
    for (const [, name] of fs.readFileSync(file, 'utf8').matchAll(LOCAL_IMPORT)) {
      const imported = path.join(path.dirname(file), `${name}.d.ts`);
      // A doc comment's example may import a file that is not ours.
      if (fs.existsSync(imported)) reached.add(imported);
    }
  }
  return reached;
}

/** Copies the declarations that the named entry points need from one folder to another. */
export function publishDeclarations(names, from, to) {
  const entries = names.map((name) => path.join(from, `${name}.d.ts`));
  for (const file of reachedFrom(entries)) {
    const head = entries.includes(file) ? '/// <reference path="./globals.d.ts" />\n' : '';
    const text = fs.readFileSync(file, 'utf8').replaceAll(NODE_IMPORT, '// @ts-ignore: @types/node is optional.\n$&');
    const copy = path.join(to, path.relative(from, file));
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    fs.writeFileSync(copy, head + text);
  }
  fs.writeFileSync(path.join(to, 'globals.d.ts'), GLOBALS);
}
