import type { ReporterContext } from '../../model/event.js';
import { closingLines } from '../format/closing.js';
import { limitLines, viewOf } from '../format/view.js';
import { outlineLines } from '../format/outline-text.js';
import { Progress } from './progress.js';
import { Slowest } from './slowest.js';
import { styleFor } from '../style.js';
import { linesOf, textOf } from '../text.js';
import type { TreeReporter } from '../reporter.js';

/** A line for each class as it ends, live progress in a terminal, and the failures at the end. */
export function pretty(context: ReporterContext): TreeReporter {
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

  return {
    wantsPassing: verbose,
    onEvent(event, results) {
      progress?.onEvent(event);
      if (results.justEnded) print(outlineLines(results.justEnded, view));
      if (event.type === 'test:end' && showTiming) slowest.add(event.result);
      else if (event.type === 'output') print(limitLines(linesOf(event.text), view));
      else if (event.type === 'run:end') {
        progress?.end();
        const lines = closingLines(results, event.summary, [slowest.lines(view.style)], context, view);
        write((hasPrinted ? '\n' : '') + textOf(lines));
      }
    },
  };
}
