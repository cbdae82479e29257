import type { Reporter, ReporterContext } from '../../model/event.js';
import { closingLines } from '../words/closing.js';
import { Findings } from '../findings.js';
import { limitLines, viewOf } from '../words/view.js';
import { outlineLines } from '../words/outline-text.js';
import { Progress } from './progress.js';
import { Slowest } from './slowest.js';
import { styleFor } from '../style.js';
import { linesOf, textOf } from '../text.js';

/** A line for each class as it ends, live progress in a terminal, and the failures at the end. */
export function pretty(context: ReporterContext): Reporter {
  const { write, columns, showTiming, verbose } = context;
  const view = { ...viewOf(styleFor(context.color), verbose), showTiming, brief: false };
  const isLive = columns() !== undefined && process.env.TERM !== 'dumb';
  const progress = isLive ? new Progress(write, () => columns()!, view.style) : undefined;
  const slowest = new Slowest();
  let hasPrinted = false;

  const print = (lines: readonly string[]) => {
    hasPrinted = true;
    if (progress) progress.print(textOf(lines));
    else write(textOf(lines));
  };
  const findings = new Findings((node) => print(outlineLines(node, view)));

  return {
    wantsPassing: verbose,
    onEvent(event) {
      progress?.onEvent(event);
      findings.add(event);
      if (event.type === 'test:end' && showTiming) slowest.add(event.result);
      else if (event.type === 'output') print(limitLines(linesOf(event.text), view));
      else if (event.type === 'run:end') {
        progress?.end();
        const lines = closingLines(findings, event.summary, [slowest.lines(view.style)], context, view);
        write((hasPrinted ? '\n' : '') + textOf(lines));
      }
    },
  };
}
