import path from 'node:path';
import { readFileSync } from '../load/files.js';
import { UsageError } from '../model/errors.js';
import { fileOfId, type Plan } from '../model/plan.js';
import { arrayOf, matches, TEXT } from '../model/schema.js';
import type { Selection } from './planner.js';

const FORM = 'It must hold a JSON array of ids, such as ["t/TestsForCart.ts::TestsForCart.test_adds"].';

function readIds(file: string): Set<string> {
  let ids: unknown;
  try {
    ids = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new UsageError(`Cannot read the ids in ${file} (${(error as Error).message}). ${FORM}`);
  }
  if (!matches(arrayOf(TEXT), ids)) throw new UsageError(`${file} is not a list of ids. ${FORM}`);
  return new Set(ids);
}

/** Whether `ids` has this id, or that of its file or of a suite around it. */
function includes(ids: ReadonlySet<string>, id: string): boolean {
  return ids.has(id) || [...id.matchAll(/::|[.[]| > /g)].some(({ index }) => ids.has(id.slice(0, index)));
}

/** The ids that select what both sets select. */
export function commonIds(a: ReadonlySet<string>, b: ReadonlySet<string>): Set<string> {
  return new Set([...[...a].filter((id) => includes(b, id)), ...[...b].filter((id) => includes(a, id))]);
}

/** `--ids`: an exact selection of any size. Names can be ambiguous, and a command line has a maximum length. */
export class IdList {
  /** The given selection, narrowed to the ids. Only their files are loaded. */
  readonly selection: Selection;
  readonly #ids: Set<string>;
  #testFiles: readonly string[] = [];

  constructor(
    private readonly file: string,
    whole: Selection,
  ) {
    this.#ids = readIds(file);
    const files = new Set([...this.#ids].map((id) => path.resolve(whole.context.root, fileOfId(id))));
    this.selection = {
      ...whole,
      only: this.#ids,
      narrowFiles: (needed) => needed.filter((one) => files.has(one)),
      loadsAllFirst: !whole.passWithNoTests && [...this.#ids].some((id) => id !== fileOfId(id)),
    };
  }

  onFiles(files: readonly string[]): void {
    this.#testFiles = files.map((file) => this.selection.context.relative(file));
  }

  /** Refuses an id that matches nothing, as a target would be refused. A broken suite, or a late file, may be hiding it. */
  onPlan({ suites, foundIds }: Plan): void {
    if (this.selection.passWithNoTests) return;
    const found = new Set([...this.#testFiles, ...(foundIds ?? [])]);
    const broken = new Set(
      suites.flatMap(({ info, faults, load }) => (load ? info.file : faults.length > 0 ? info.id : [])),
    );
    const unknown = [...this.#ids].find((id) => !found.has(id) && !includes(broken, id));
    const fix = `'testsfor list --reporter ndjson' prints every id.`;
    if (unknown !== undefined) throw new UsageError(`No test has the id '${unknown}' in ${this.file}. ${fix}`);
    if (suites.length === 0) throw new UsageError(`${this.file} selects no test. ${fix}`);
  }
}
