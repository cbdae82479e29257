import { isSource, isWithin, statOf } from '../load/files.js';
import { relativeToRoot } from '../load/root.js';
import { isTestFile } from '../model/test-files.js';
import { plural } from '../model/text.js';
import { realPath, testFolders } from '../plan/discover.js';
import type { Settings } from '../options/settings.js';
import { listed, type Choice } from './choice.js';
import { changedFiles, ignoredAmong, NoAnswer } from './git.js';
import { isRedirectedTo, outputsOf } from './outputs.js';
import { layoutOf, Reach, snapshotOwner } from './reach.js';
import { UnseenUsers } from './unseen-users.js';
import { unusedBaseIn } from './unused-base.js';
import { UsageRecord } from './usage-record.js';

/** Files for people and other tools. They affect only a test that names them or their folder, or starts a process. */
const DOCUMENTS =
  /\.(?:md|markdown|rst|adoc|d\.[cm]?ts)$|(?:^|\/)(?:LICEN[CS]E|COPYING|NOTICE|AUTHORS|CODEOWNERS|\.gitignore|\.editorconfig|\.DS_Store)$|(?:^|\/)\.(?:github|vscode|idea)\//;

/** The files that a change to `file` affects directly. It throws if that cannot be known. */
function usersOf(file: string, reach: Reach, testHomes: readonly string[]): string[] {
  const name = relativeToRoot(file);
  const { graph } = reach;
  if (reach.isConfiguration(file)) throw new NoAnswer(`${name} has changed, and any test may depend on it`);
  const users = reach.usersOf(file);
  const mayUse = [...reach.possibleRunnersOf(file), ...(reach.tests.has(file) ? [] : reach.mentionersOf(file))];
  mayUse.push(...reach.mentionersOfFolder(file).filter((user) => graph.nodes.get(user)!.reads));
  const isAmongTests = testHomes.some((home) => isWithin(file, home));
  if (!isSource(file)) mayUse.push(...graph.where(({ hasComputedData }) => hasComputedData));
  // What a child process reads is not traced, and a pattern need not name the file or its folder.
  const children = DOCUMENTS.test(name) ? graph.where(({ runsUnnamed }) => runsUnnamed) : [];
  mayUse.push(...children);
  if (users.length > 0) return [...users, ...mayUse];
  if (DOCUMENTS.test(name) && (!isAmongTests || isSource(file)))
    return [...reach.mentionersOf(file), ...reach.mentionersOfFolder(file), ...children];

  const isDeletedTest = isAmongTests && isTestFile(name) && !statOf(file);
  if (isDeletedTest || graph.where(({ types }) => types.has(file)).length > 0) return mayUse;
  // A module that nothing imports is out of reach, unless something has a way to get at files.
  const readers = graph.where((node) => node.reads || node.runsUnnamed || node.packages.size > 0);
  if (isSource(file) && readers.length === 0 && !reach.hasForeignTests) return mayUse;
  throw new NoAnswer(`${name} has changed; no import leads to it, but a test may read it`);
}

/** What another runner has loaded and no test imports, such as its set-up modules, may affect every test. */
function reachFor(settings: Settings, { loaded }: UsageRecord): Reach {
  const layout = layoutOf(settings);
  const reach = new Reach(layout);
  const unimported = layout.foreignTests ? loaded.filter((file) => !reach.graph.has(file) && statOf(file)) : [];
  return unimported.length > 0 ? new Reach({ ...layout, shared: [...layout.shared, ...unimported] }) : reach;
}

function choose(settings: Settings, ref: string | undefined): Choice {
  const outputs = outputsOf(settings);
  const isOutput = (file: string): boolean => outputs.some((place) => isWithin(file, place)) || isRedirectedTo(file);
  const changes = changedFiles(settings.root, ref).filter((file) => !isOutput(file));
  const since = `since ${ref ?? 'the last commit'}`;
  if (changes.length === 0) return { ids: [], note: `No file has changed ${since}.` };

  const record = new UsageRecord(settings).read();
  const reach = reachFor(settings, record);
  const base = changes.some(isSource) ? unusedBaseIn(reach) : undefined;
  if (base) throw new NoAnswer(`no class seems to use the tests of ${base}, and only a whole run can tell`);
  const homes = testFolders(settings.root, settings.selection.dir).map(realPath);
  const built = ignoredAmong(settings.root, reach.graph.used).filter((file) => statOf(file)?.isFile());
  const unseen = new UnseenUsers(reach, record, built);
  const tests = new Set<string>();
  for (const file of changes) {
    // A link that points elsewhere is a change to whatever went through it, which the graph does not show.
    if (realPath(file) !== file || statOf(file)?.isDirectory())
      throw new NoAnswer(`${relativeToRoot(file)} has changed, and is a link or a submodule`);
    const isImportable =
      !DOCUMENTS.test(relativeToRoot(file)) &&
      !isTestFile(relativeToRoot(file)) &&
      !reach.tests.has(snapshotOwner(file) ?? file);
    const reached = reach.testsFrom([...usersOf(file, reach, homes), ...unseen.of(file, isImportable)]);
    if (!reached) throw new NoAnswer(`${relativeToRoot(file)} has changed, and the set-up of every test may use it`);
    for (const test of reached) tests.add(test);
  }
  const unsure = [...unseen.unrecorded].filter((test) => !tests.has(test));
  const what = tests.size > 0 ? plural(tests.size, 'test file') : 'no test';
  const note = `Changed ${since}: ${listed(changes.map(relativeToRoot))}. That reaches ${what}.`;
  const more = `Also running ${plural(unsure.length, 'test file')} with no record of the files used.`;
  return { ids: [...tests, ...unsure].map(relativeToRoot), note: unsure.length > 0 ? `${note} ${more}` : note };
}

/** What `--changed` runs. */
export function changedChoice(settings: Settings): Choice {
  const { changed } = settings.options;
  try {
    return choose(settings, typeof changed === 'string' ? changed : undefined);
  } catch (error) {
    if (error instanceof NoAnswer) return { note: `Running everything: ${error.message}.` };
    throw error;
  }
}
