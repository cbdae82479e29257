import type { Reporter, RunEvent, Summary } from '../model/event.js';
import type { TestResult, TextEntry } from '../model/result.js';
import { suiteWithoutPasses, testWithoutPasses } from './entries.js';
import { Findings } from './findings.js';
import type { Branch } from './tree.js';

/** A run that has ended, without its plainly passing assertions. */
export interface RunRecord {
  findings: Findings;
  nodes: (Branch | TestResult)[];
  /** What was printed outside any test. */
  output: TextEntry[];
  summary: Summary;
}

function lean(event: RunEvent): RunEvent {
  if (event.type === 'test:end') return { ...event, result: testWithoutPasses(event.result) };
  return event.type === 'suite:end' ? { ...event, result: suiteWithoutPasses(event.result) } : event;
}

/** A reporter that writes once, at the end, since a late failure can change any result until then. */
export function recorder(onEnd: (record: RunRecord) => void): Reporter {
  const nodes: RunRecord['nodes'] = [];
  const output: TextEntry[] = [];
  const findings = new Findings((node) => nodes.push(node));
  return {
    onEvent(event) {
      findings.add(lean(event));
      if (event.type === 'output') output.push({ kind: event.stream, text: event.text });
      else if (event.type === 'run:end') onEnd({ findings, nodes, output, summary: event.summary });
    },
  };
}
