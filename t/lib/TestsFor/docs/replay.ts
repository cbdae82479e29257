import fs from 'node:fs';
import path from 'node:path';
import { diag, is } from 'testsfor';
import { BIN, Project } from '../../support/project.js';
import { CODE } from './page.js';

const MARKS = ['fails', 'fragment', 'output'];
const DURATION = /\b\d+ min \d+ s\b|\b\d+(\.\d+)? m?s\b/g;

/** What samples may import besides testsfor and Node's own modules. */
export const PACKAGES = ['@types/node', 'zod'];

const isTestFile = ({ file }) => /(^|\/)TestsFor/.test(file);
const mustFail = ({ marks }) => marks.includes('fails');

/** Whatever would keep a block from being checked. */
export function markingProblems({ blocks, samples }) {
  return blocks.flatMap(({ language, file, marks, text }) => {
    const start = `'${text.split('\n')[0]}'`;
    const unknown = marks.find((mark) => !MARKS.includes(mark));
    if (unknown) return `${start} has the unknown mark '${unknown}'.`;
    if (file && samples.filter((sample) => sample.file === file).length > 1) return `${file} is written twice.`;
    if (CODE.test(language) && !file && !marks.includes('fragment'))
      return `${start} needs a first line '// path/of/file.ts', or the mark 'fragment'.`;
    if (!marks.includes('output') && /^(\d+ passed, \d+ failed|FAIL |TAP version)/m.test(text))
      return `${start} shows a run's output, so it needs the mark 'output'.`;
    return [];
  });
}

/** Output without what differs between machines. */
function steady(text) {
  return text.replace(DURATION, '<duration>').replace(/ +$/gm, '').trim();
}

/** A line of three dots stands for any lines. */
function isExcerpt(shown, real) {
  const parts = `${shown}\n`.split(/^\.\.\.\n/m).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('(?:.*\\n)*')}$`).test(`${real}\n`);
}

function nodeArguments(command) {
  const words = command.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'(.*)'$/, '$1'));
  const [program, ...rest] = words[0] === 'npx' ? words.slice(1) : words;
  if (program === 'testsfor') return [BIN, ...rest];
  if (program === 'node') return rest;
  throw new Error(`An output block can run testsfor or node, not '${command}'.`);
}

/** The block shows the output of the `$ command` on its first line, or else of the last test file above it. */
async function checkOutput(project, { text }, lastTestFile) {
  const [prompt = '', command = `testsfor ${lastTestFile}`] = /^\$ (.*)\n/.exec(text) ?? [];
  const { output } = await project.node(nodeArguments(command));
  const [real, shown] = [steady(output.replaceAll(project.dir, '/path/to/project')), steady(text.slice(prompt.length))];
  is(isExcerpt(shown, real) ? shown : real, shown, `the output of ${command}`);
}

async function checkStatus(project, command, expected) {
  const { status, output } = await project.node(nodeArguments(command));
  if (!is(status, expected, `${command} exits with ${expected}`)) diag(output);
}

/** Code that no test would load, since no other block names it. */
function unusedFiles({ blocks, samples }) {
  const isNamed = (sample) =>
    blocks.some(({ file, text }) => file !== sample.file && text.includes(`/${path.parse(sample.file).name}.`));
  const modules = samples.filter((sample) => CODE.test(sample.language) && !isTestFile(sample));
  return modules.filter((sample) => !isNamed(sample)).map(({ file }) => file);
}

/** A runner script is run, and any other unused module is loaded. */
async function checkSuite(project, page) {
  const hasTests = page.samples.some((sample) => isTestFile(sample) && !mustFail(sample));
  const unused = unusedFiles(page);
  const scripts = unused.filter((file) => file.endsWith('.mjs'));
  const imports = unused.filter((file) => !scripts.includes(file)).map((file) => `--import ./${file}`);
  await checkStatus(project, ['testsfor', ...imports, ...(hasTests ? [] : ['--pass-with-no-tests'])].join(' '), 0);
  for (const script of scripts) await checkStatus(project, `node ${script}`, 0);
}

/** Follows a page from top to bottom in a new project, as a reader would, and then runs its tests. */
export async function replay({ blocks, samples }) {
  using project = new Project().link(...PACKAGES);
  let lastTestFile;
  for (const block of blocks) {
    if (block.file) project.write({ [block.file]: block.text });
    if (block.file && isTestFile(block)) lastTestFile = block.file;
    if (block.marks.includes('output')) await checkOutput(project, block, lastTestFile);
  }
  for (const { file } of samples.filter(mustFail)) await checkStatus(project, `testsfor ${file}`, 1);
  for (const { file } of samples.filter(mustFail)) fs.rmSync(project.path(file));
  await checkSuite(project, { blocks, samples });
}
