import { clearInterval, now, Promise, setInterval } from '../model/originals.js';
import type { Failure } from '../model/result.js';
import { plural } from '../model/text.js';
import { placeText } from '../report/text.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { listen } from '../run/process/patches.js';
import type { Run } from '../run/run.js';
import { reportOutcome, type QualityCheck } from '../report/quality-check.js';
import type { Settings } from '../options/settings.js';
import { projectsOf, uncheckedTests } from './projects.js';
import { failuresIn, Tsc, type TscOutput } from './tsc.js';

const POLL = 50;

/** Waits for `work` until the run is interrupted. The poll keeps the process alive and resets the watchdog. */
function unlessStopped(work: Promise<void>, run: Run): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setInterval(() => withoutTimeLimit(() => run.stopped !== undefined && end()), POLL);
    const end = (): void => {
      clearInterval(timer);
      resolve();
    };
    work.catch(reject).finally(end);
  });
}

// A file that is in two projects is reported once.
function byPlace(failures: readonly Failure[]): Map<string, Failure[]> {
  const groups = new Map<string, Failure[]>();
  for (const failure of failures) {
    const place = placeText(failure.place!);
    const group = groups.get(place) ?? [];
    if (!group.some(({ message }) => message === failure.message)) groups.set(place, [...group, failure]);
  }
  return groups;
}

function uncheckedWarning(files: readonly string[]): string {
  const which = `${plural(files.length, 'test file')}, such as ${files[0]}`;
  return `--typecheck left out ${which}, which no tsconfig includes. Add the test folder to "include", or give it a tsconfig.json.`;
}

/** `--typecheck`. A project that it cannot check is a `UsageError`. */
export function startTypecheck(settings: Settings): QualityCheck {
  const tsc = new Tsc(settings.context);
  const projects = projectsOf(settings);
  const unchecked = uncheckedTests(projects, settings).map((file) => settings.context.relative(file));
  const calls = projects.map((project) => [project.file, tsc.prepare(project)] as const);
  const results: [tsconfig: string, result: TscOutput][] = [];
  const began = now();
  let duration = 0;
  const work = (async () => {
    for (let next = calls.shift(); next; next = calls.shift()) results.push([next[0], await next[1]()]);
    duration = now() - began;
  })();
  const stop = (): void => {
    calls.length = 0;
    tsc.kill();
    unlisten();
  };
  const unlisten = listen('exit', stop);

  return {
    stop,
    async finish(run) {
      await unlessStopped(work, run);
      if (run.stopped !== undefined) return;
      if (unchecked.length > 0) run.emit({ type: 'warning', message: uncheckedWarning(unchecked) });
      const failures = withoutTimeLimit(() =>
        results.flatMap(([file, result]) => failuresIn(result, file, settings.context)),
      );
      if (failures.length === 0) reportOutcome(run.emit, 'typecheck', [], duration);
      for (const [place, group] of byPlace(failures)) reportOutcome(run.emit, `typecheck ${place}`, group);
    },
  };
}
