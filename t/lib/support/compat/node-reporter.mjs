// A reporter for `node --test` that prints `status file: full name` for each test, but not for subtests.
import path from 'node:path';

export default async function* verdicts(events) {
  const started = [];
  const ended = [];
  for await (const { type, data } of events) {
    if (type === 'test:start') started.splice(data.nesting, Infinity, { name: data.name });
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    started[data.nesting].isSuite = data.details.type === 'suite';
    const status = data.skip || data.todo ? 'skipped' : type === 'test:pass' ? 'passed' : 'failed';
    ended.push({ status, file: data.file, nodes: started.slice(0, data.nesting + 1) });
  }
  for (const { status, file, nodes } of ended) {
    if (nodes.findIndex(({ isSuite }) => !isSuite) !== nodes.length - 1) continue;
    const name = nodes.map((node) => node.name).join(' ');
    const isFile = path.resolve(name) === file;
    yield `${status} ${path.relative('.', file).replaceAll('\\', '/')}:${isFile ? '' : ` ${name}`}\n`;
  }
}
