import type { ReporterContext } from '../../model/event.js';
import type { TestResult } from '../../model/result.js';
import { closingLines } from '../format/closing.js';
import { limitLines, viewOf } from '../format/view.js';
import { outlineLines } from '../format/outline-text.js';
import { Slowest } from './slowest.js';
import { type Style, styleFor } from '../style.js';
import { linesOf, textOf } from '../text.js';
import type { TreeReporter } from '../reporter.js';

const WIDEST = 80;

function markOf({ status, retries }: TestResult, style: Style): string {
  if (status === 'failed') return style.red('F');
  if (status === 'passed') return retries ? style.yellow('R') : style.green('.');
  return style.yellow(status === 'todo' ? 't' : 's');
}

/** A character for each test. What they printed, and the failures, come at the end. */
export function dot(context: ReporterContext): TreeReporter {
  const { write, columns, showTiming, verbose } = context;
  const view = viewOf(styleFor(context.color), verbose);
  const slowest = new Slowest();
  const remarks: string[][] = [];
  let column = 0;
  let hasPrinted = false;

  const add = (test: TestResult) => {
    hasPrinted = true;
    column = column + 1 >= Math.min(WIDEST, columns() ?? WIDEST) ? 0 : column + 1;
    write(markOf(test, view.style) + (column === 0 ? '\n' : ''));
    if (showTiming) slowest.add(test);
  };

  return {
    wantsPassing: verbose,
    onEvent(event, results) {
      if (results.justEnded) remarks.push(outlineLines(results.justEnded, { ...view, showTiming: false, brief: true }));
      if (event.type === 'test:end') add(event.result);
      else if (event.type === 'output') remarks.push(limitLines(linesOf(event.text), view));
      else if (event.type === 'run:end') {
        const lines = closingLines(results, event.summary, [remarks.flat(), slowest.lines(view.style)], context, view);
        write((column > 0 ? '\n' : '') + (hasPrinted ? '\n' : '') + textOf(lines));
      }
    },
  };
}
