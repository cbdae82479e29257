// Small graphs of modules, made from a seed. Each module logs what it sees, so two loaders can be compared by their logs.

/** mulberry32. */
function randomFrom(seed) {
  let state = seed;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  return { below, chance: (odds) => next() < odds, pick: (list) => list[below(list.length)] };
}

/** Ways to export `name`. One that can change adds a function to `bumps` that changes it. */
const DECLARATIONS = [
  (name) => `export const ${name} = '${name}';`,
  (name) => `export const { ${name} } = { ${name}: 'from a pattern' };`,
  (name) => `export const ${name} = () => 1;`,
  (name) => `export function ${name}() {}`,
  (name) => `export class ${name} {}`,
  (name) => `const own_${name} = 'listed'; export { own_${name} as ${name} };`,
  (name) => `export let ${name} = 0; globalThis.bumps.push(() => { ${name}++ });`,
  (name) => `export var ${name} = 0; globalThis.bumps.push(() => { [${name}] = [${name} + 1] });`,
  (name) =>
    `let own_${name} = 0; export { own_${name} as ${name} }; globalThis.bumps.push(() => { own_${name} += 2 });`,
];

function moduleText(random, self, count, { isTyped, mayAwait }) {
  const other = () => (random.chance(0.25) ? random.below(count) : Math.min(count - 1, self + 1 + random.below(2)));
  const from = (index) => `'./m${index}.js'`;
  const lines = [random.pick(DECLARATIONS)(`a${self}`), random.pick(DECLARATIONS)(`b${self}`)];
  lines.push(random.pick([`export default 'default ${self}';`, `export default function main${self}() {}`]));
  if (random.chance(0.3)) lines.push(`export const shared = ${self};`);
  if (isTyped) lines.push(`export interface Type${self} {}`);
  for (let line = 0; line < 1 + random.below(4); line++) {
    const [index, local] = [other(), `x${line}`];
    const name = `${random.pick(['a', 'b'])}${index}`;
    const look = (what) => `see('${self}.${line}', () => ${what});`;
    const kinds = [
      `import ${from(index)};`,
      `import { ${name} as ${local} } from ${from(index)}; ${look(local)}`,
      `import ${local} from ${from(index)}; ${look(local)}`,
      `import * as ${local} from ${from(index)}; ${look(`Object.getOwnPropertyNames(${local})`)} ${look(`${local}.${name}`)}`,
      `import * as ${local} from ${from(index)}; ${look(`${local}.a${other()}`)} ${look(`${local}.shared`)}`,
      `export * from ${from(index)};`,
      `export * from ${from(index)};`,
      `export { ${name} as r${self}_${line} } from ${from(index)};`,
      `export * as all${self}_${line} from ${from(index)};`,
      `import ${local} from './plain.cjs'; ${look(`${local}.count()`)}`,
      isTyped && `export { Type${index} as Passed${self}_${line} } from ${from(index)};`,
      isTyped && `import { Type${index} as ${local} } from ${from(index)}; let typed${line}: ${local};`,
      !isTyped && random.chance(0.1) && `import { shared as ${local} } from ${from(index)}; ${look(local)}`,
    ];
    lines.splice(random.below(lines.length + 1), 0, random.pick(kinds.filter(Boolean)));
  }
  const insert = (text) => lines.splice(random.below(lines.length + 1), 0, text);
  if (mayAwait && random.chance(0.25))
    insert(`await new Promise((done) => setImmediate(done)); log('${self} resumes');`);
  if (random.chance(0.06)) insert(`if (log) throw new RangeError('from ${self}');`);
  return [`log('${self} starts');`, ...lines, `log('${self} ends');`].join('\n');
}

/** The files of one graph, and the modules to import, in order. `kind` is `js`, `esm-ts` or `commonjs-ts`. */
export function moduleGraph(seed, kind) {
  const random = randomFrom(seed);
  const count = 2 + random.below(5);
  const traits = { isTyped: kind !== 'js', mayAwait: kind !== 'commonjs-ts' };
  const files = { 'plain.cjs': `log('plain runs'); let calls = 0; exports.count = () => ++calls;` };
  for (let index = 0; index < count; index++)
    files[`m${index}.${traits.isTyped ? 'ts' : 'js'}`] = moduleText(random, index, count, traits);
  return { files, entries: [0, random.below(count), random.below(count)].map((index) => `m${index}.js`) };
}

/** A module that imports the entries of each graph, and exports the logs. `load` is code that imports `file`. */
export const driver = (graphs, load) => `
  const shown = (value) =>
    typeof value === 'function' ? 'function ' + value.name : Array.isArray(value) ? value.join() : typeof value === 'object' ? 'object' : String(value);
  const read = (get) => { try { return shown(get()) } catch (error) { return error.name } };
  const logs = {};
  for (const [name, entries] of ${JSON.stringify(graphs)}) {
    const lines = (logs[name] = []), watched = [];
    globalThis.bumps = [];
    globalThis.log = (line) => lines.push(line);
    globalThis.see = (label, get) => { watched.push([label, get]); log(label + ' ' + read(get)) };
    for (const entry of entries) {
      const file = name + '/' + entry;
      try {
        const exports = await ${load};
        log(entry + ': ' + Object.keys(exports).map((key) => key + '=' + read(() => exports[key])));
      } catch (error) {
        log(entry + ': ' + error.name + (error instanceof RangeError ? ' ' + error.message : ''));
        // After a graph has failed to link, Node 20 loses track of its modules.
        if (error instanceof SyntaxError) break;
      }
      for (let turn = 0; turn < 8; turn++) await new Promise((done) => setImmediate(done));
    }
    for (const bump of bumps) read(bump);
    for (const [label, get] of watched) log(label + ' finally ' + read(get));
  }
  export default logs;`;
