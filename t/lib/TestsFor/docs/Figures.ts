import { is, TestClass } from 'testsfor';
import { Page } from './page.js';

/** The cells of a page's tables that hold a time, each named by its row and its column. */
function timesIn(name) {
  const cells = new Page(name)
    .all('table')
    .flatMap(({ header, rows }) =>
      rows.flatMap((row) => row.map(({ text }, column) => [`${row[0].text}: ${header[column].text}`, text])),
    );
  return cells.map(([place, text]) => [place, /^[\d.]+ s\b/.exec(text)?.[0]]).filter(([, time]) => time);
}

export class TestsForDocFigures extends TestClass {
  test_the_readme_repeats_the_times_of_the_benchmarks() {
    const measured = timesIn('docs/benchmarks.md');
    for (const [place, time] of timesIn('README.md')) is(time, measured.find(([other]) => other === place)?.[1], place);
  }
}
