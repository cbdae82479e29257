// Times whole commands of testsfor and other runners on the same suites. docs/benchmarks.md has the options.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Cell } from './cell.mjs';
import { bin, install, installReleased, machine, nodeVersion, publish } from './measure.mjs';
import { PACKAGES, PEERS } from './runners.mjs';
import { TABLES } from './tables.mjs';

const { values: options } = parseArgs({
  options: {
    tables: { type: 'string', default: '' },
    runners: { type: 'string', default: '' },
    seconds: { type: 'string', default: '4' },
    released: { type: 'string' },
    'other-node': { type: 'string' },
    prepare: { type: 'boolean' },
    write: { type: 'boolean' },
  },
});

const isAmong = (list, name) => list.split(',').some((wanted) => name.startsWith(wanted));
const cells = new Map();

/** The table with its rows as `{ runner, cells }`. A cell is missing where the runner does not get that work. */
function withCells(table) {
  const node = table.isOnOtherNode ? options['other-node'] : process.execPath;
  const cellFor = (runner, work) => {
    const key = [node, runner.name, work.title].join();
    if (!cells.has(key)) cells.set(key, new Cell(node, runner, work));
    return cells.get(key);
  };
  const rows = table.rows
    .map((row) => [row].flat())
    .filter(([{ home }]) => isAmong(options.runners, home) && (home !== 'released' || options.released))
    .map(([runner, ...works]) => ({
      runner,
      cells: table.works.map((work) =>
        works.length === 0 || works.includes(work) ? cellFor(runner, work) : undefined,
      ),
    }));
  return { ...table, node, rows };
}

/** The runners take turns, so that a slow spell of the machine falls on all of them. */
function sampleInTurn(group) {
  for (const cell of group) cell.warmUp();
  for (let due = group; due.length > 0; due = due.filter((cell) => cell.wantsMore(Number(options.seconds))))
    for (const cell of due) cell.sample();
}

function markdownOf({ works, rows, baseline, node, isOnOtherNode }) {
  const base = rows.find(({ runner }) => runner === baseline)?.cells ?? [];
  const lines = [
    [isOnOtherNode ? `Node ${nodeVersion(node)}` : '', ...works.map(({ title }) => title)],
    ['---', ...works.map(() => '--:')],
    ...rows.map((row) => [row.runner.name, ...row.cells.map((cell, column) => cell?.text(base[column]) ?? '')]),
  ];
  return lines.map((line) => `| ${line.join(' | ')} |`).join('\n');
}

function versions() {
  const manifests = PEERS.map((peer) => fs.readFileSync(bin(`${peer.replace(/@\d+$/, '')}/package.json`), 'utf8'));
  return manifests.map((text) => JSON.parse(text)).map(({ name, version }) => `${name} ${version}`);
}

install(PACKAGES);
if (options.released) installReleased(path.resolve(options.released));
const tables = TABLES.filter(({ name }) => isAmong(options.tables, name))
  .filter(({ isOnOtherNode }) => !isOnOtherNode || options['other-node'])
  .map(withCells);
const all = [...cells.values()];
if (options.prepare) for (const cell of all.filter(({ isOurs }) => !isOurs)) cell.warmUp();
else {
  for (const name of new Set(all.map(({ group }) => group))) {
    console.error(`${Math.round(process.uptime())} s: ${name}`);
    sampleInTurn(all.filter(({ group }) => group === name));
  }
  for (const table of tables) publish(table.name, markdownOf(table), options.write);
  publish('machine', `Measured on ${machine()},\nwith ${versions().join(', ')}.`, options.write);
}
for (const { error } of all.filter((cell) => cell.error)) console.error(`\n${error.message}`);
process.exitCode = all.some(({ error }) => error) ? 1 : 0;
