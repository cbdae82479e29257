// Where swc's output does not do what tsc's does. No repair adds a line or moves a mapped column.

const CLASS_HEAD = /^( *)let (\S+) = class \2( extends .*)? \{$/gm;

function isBalanced(text: string): boolean {
  return text.split('(').length === text.split(')').length;
}

/** Inside a class that a legacy decorator replaces, its name must mean the replacement. */
export function rebindDecoratedClasses(code: string): string {
  return code.replaceAll(CLASS_HEAD, (head, indent: string, name: string, parent: string = '') =>
    isBalanced(parent) && code.includes(`\n${indent}${name} = _ts_decorate._([`)
      ? `${indent}let ${name};${name} = class${parent} {static{${name}=this}`
      : head,
  );
}
