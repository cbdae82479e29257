// Writes the same application and the same tests in each runner's own style.
import fs from 'node:fs';
import path from 'node:path';

export const TESTS_PER_FILE = 10;

export const range = (length) => Array.from({ length }, (_, index) => index);

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    // Writing a file again would make the runners' caches of it cold.
    if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text) continue;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  }
}

function appModule(n) {
  return `export interface Item${n} {
  id: number;
  name: string;
  tags: string[];
}

export enum Kind${n} {
  Plain,
  Special,
}

export type Listener${n} = (event: 'add' | 'remove', item: Item${n}) => void;

export const DEFAULTS${n} = { pageSize: 20, separator: ', ' } as const;

export class NotFound${n} extends Error {
  constructor(readonly id: number) {
    super(\`there is no item \${id}\`);
  }
}

export function kindOf${n}({ tags }: Item${n}): Kind${n} {
  return tags.includes('special') ? Kind${n}.Special : Kind${n}.Plain;
}

export class Service${n} {
  private readonly items = new Map<number, Item${n}>();
  private readonly listeners: Listener${n}[] = [];

  constructor(readonly prefix: string) {}

  add(id: number): Item${n} {
    if (id < 0) throw new RangeError('the id is negative');
    const item = { id, name: \`\${this.prefix}-\${id}\`, tags: ['a', 'b'] };
    this.items.set(id, item);
    for (const listener of this.listeners) listener('add', item);
    return item;
  }

  has(id: number): boolean {
    return this.items.has(id);
  }

  get(id: number): Item${n} {
    const item = this.items.get(id);
    if (!item) throw new NotFound${n}(id);
    return item;
  }

  remove(id: number): void {
    const item = this.get(id);
    this.items.delete(id);
    for (const listener of this.listeners) listener('remove', item);
  }

  page(index: number, size: number = DEFAULTS${n}.pageSize): Item${n}[] {
    const sorted = [...this.items.values()].sort((a, b) => a.name.localeCompare(b.name));
    return sorted.slice(index * size, (index + 1) * size);
  }

  async export(write: (line: string) => Promise<void>, kind?: Kind${n}): Promise<number> {
    let count = 0;
    for (const item of this.items.values()) {
      if (kind !== undefined && kindOf${n}(item) !== kind) continue;
      await write([item.id, item.name, ...item.tags].join(DEFAULTS${n}.separator));
      count++;
    }
    return count;
  }

  subscribe(listener: Listener${n}): () => void {
    this.listeners.push(listener);
    return () => void this.listeners.splice(this.listeners.indexOf(listener), 1);
  }
}
`;
}

const CHECKS = {
  testsfor: [
    'is(item.id, #)',
    'isDeeply(item, @)',
    'ok(service.has(#))',
    'like(item.name, /^x-/)',
    'throwsOk(() => service.add(-1), /negative/)',
  ],
  assert: [
    'assert.strictEqual(item.id, #)',
    'assert.deepStrictEqual(item, @)',
    'assert.ok(service.has(#))',
    'assert.match(item.name, /^x-/)',
    'assert.throws(() => service.add(-1), /negative/)',
  ],
  expect: [
    'expect(item.id).toBe(#)',
    'expect(item).toStrictEqual(@)',
    'expect(service.has(#)).toBeTruthy()',
    'expect(item.name).toMatch(/^x-/)',
    'expect(() => service.add(-1)).toThrow(/negative/)',
  ],
};

function body(checks, service, test) {
  const lines = [`const service = new ${service}('x')`, 'const item = service.add(#)', ...CHECKS[checks]];
  const filled = lines.map((line) =>
    line.replace('@', `{ id: #, name: 'x-#', tags: ['a', 'b'] }`).replaceAll('#', test),
  );
  return filled.map((line) => `    ${line};\n`).join('');
}

function classFile(name, service) {
  const methods = range(TESTS_PER_FILE).map(
    (test) =>
      `  ${test % 5 === 0 ? `@Tests(5) case_${test}` : `test_${test}`}() {\n${body('testsfor', service, test)}  }\n`,
  );
  return `import { TestClass, Tests, is, isDeeply, like, ok, throwsOk } from 'testsfor';
import { ${service} } from '../src/index.js';

export class TestsFor${name} extends TestClass {
${methods.join('\n')}}
`;
}

function blockFile(name, service, { imports, checks }) {
  const tests = range(TESTS_PER_FILE).map(
    (test) => `  it('test ${test}', () => {\n${body(checks, service, test)}  });\n`,
  );
  return `${imports}\nimport { ${service} } from '../src/index.js';\n\ndescribe('${name}', () => {\n${tests.join('\n')}});\n`;
}

export const nameOf = (index) => `Part${String(index).padStart(4, '0')}`;

export const fileOf = (style, index) => (style.checks ? `t/${nameOf(index)}.test.ts` : `t/TestsFor${nameOf(index)}.ts`);

/** A project of `files` test files, each of which imports all `modules` modules. Returns the number of tests. */
export function writeSuite(folder, style, { files, modules }) {
  const index = range(modules).map((n) => `export * from './module${n}.js';\n`);
  const testFile = (n) => (style.checks ? blockFile : classFile)(nameOf(n), `Service${n % modules}`, style);
  writeFiles(folder, {
    'package.json': JSON.stringify({ private: true, type: 'module', ...style.manifest }),
    'tsconfig.json': JSON.stringify({ compilerOptions: { target: 'es2022', module: 'nodenext', strict: true } }),
    'src/index.ts': modules === 1 ? appModule(0) : index.join(''),
    ...Object.fromEntries(range(modules === 1 ? 0 : modules).map((n) => [`src/module${n}.ts`, appModule(n)])),
    ...Object.fromEntries(range(files).map((n) => [fileOf(style, n), testFile(n)])),
  });
  return files * TESTS_PER_FILE;
}

const busyClass = (n) => `import { TestClass, ok } from 'testsfor';

export class TestsForBusy${n} extends TestClass {
  test_computes() {
    let hash = 1;
    for (let step = 0; step < 100_000_000; step++) hash = (Math.imul(hash, 31) + step) | 0;
    ok(Number.isInteger(hash));
  }
}
`;

/** Classes that each do the same fixed amount of arithmetic. Returns the number of tests. */
export function writeBusySuite(folder, _style, { classes }) {
  const files = range(classes).map((n) => [`t/TestsForBusy${n}.ts`, busyClass(n)]);
  writeFiles(folder, { 'package.json': '{ "type": "module" }', ...Object.fromEntries(files) });
  return classes;
}
