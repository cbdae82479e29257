// As much of VS Code's API as the tree and the results need. `npm run test:editor` checks them in the real one.

class Collection extends Map {
  constructor(readonly owner) {
    super();
  }

  add(item) {
    if (item.parent && item.parent !== this.owner) throw new Error(`${item.id} has another parent`);
    this.set(item.id, Object.assign(item, { parent: this.owner }));
  }

  replace(items) {
    this.clear();
    for (const item of items) this.add(item);
  }
}

export const controller = {
  createTestItem(id, label, uri) {
    const item = { id, label, uri };
    return Object.assign(item, { children: new Collection(item) });
  },
};

class TestMessage {
  constructor(readonly message) {}

  static diff(message, expected, actual) {
    return Object.assign(new TestMessage(message), { expected, actual });
  }
}

const record = (...names) =>
  class {
    constructor(...values) {
      names.forEach((name, index) => (this[name] = values[index]));
    }
  };

export const vscode = {
  Uri: { file: (fsPath) => ({ fsPath, toString: () => fsPath }) },
  Position: record('line', 'character'),
  Range: record('line'),
  Location: record('uri', 'range'),
  TestTag: record('id'),
  TestMessageStackFrame: record('label', 'uri'),
  TestMessage,
};

/** A `TestRun` that keeps the last state of each item by its label, and the output. */
export function fakeRun() {
  const run = { states: {}, messages: {}, durations: {}, output: '', token: {} };
  for (const state of ['started', 'passed', 'failed', 'errored', 'skipped']) {
    run[state] = ({ label }, ...rest) => {
      run.states[label] = state;
      run.durations[label] = rest.find((value) => typeof value === 'number');
      if (typeof rest[0] === 'object') (run.messages[label] ??= []).push(...[rest[0]].flat());
    };
  }
  return Object.assign(run, { appendOutput: (text) => (run.output += text) });
}
