import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { readText, realpathSync } from '../load/files.js';
import { packageFolder } from '../load/resolve/find-package.js';
import { UsageError } from '../model/errors.js';
import { patch, undoAll } from '../run/process/patches.js';

const { readFileSync, realpathSync: realPathByNode, statSync } = fs;

/** Node's `require` uses these functions of `fs`, which a test may have replaced by the time that a library is needed. */
export function withoutFsSpies<Result>(work: () => Result): Result {
  const originals = { readFileSync, realpathSync: realPathByNode, statSync };
  const undo = undoAll(
    Object.entries(originals).map(([name, original]) => patch(fs, name as 'statSync', () => original)),
  );
  try {
    return work();
  } finally {
    undo();
  }
}

/** One of the project's own packages. A runner's libraries are found through it, so that their versions match. */
export class InstalledPackage {
  readonly require: NodeJS.Require;

  private constructor(
    readonly name: string,
    readonly folder: string,
  ) {
    this.require = createRequire(path.join(folder, 'package.json'));
  }

  /** The package as it is seen from a folder. */
  static find(name: string, from: string): InstalledPackage | undefined {
    const folder = packageFolder(name, from);
    return folder === undefined ? undefined : new InstalledPackage(name, realpathSync(folder));
  }

  /** The package of a runner, which must be installed in one of the supported major versions. */
  static ofRunner(name: string, from: string, [oldest, newest]: [number, number]): InstalledPackage {
    const found = InstalledPackage.find(name, from);
    const install = `Run: npm install --save-dev ${name}@${newest}`;
    if (!found)
      throw new UsageError(`--compat ${name} uses the project's own ${name}, which is not installed. ${install}`);
    if (found.major >= oldest && found.major <= newest) return found;
    throw new UsageError(`--compat ${name} supports ${name} ${oldest} to ${newest}, not ${found.version}. ${install}`);
  }

  get version(): string {
    return (JSON.parse(readText(path.join(this.folder, 'package.json'))) as { version: string }).version;
  }

  get major(): number {
    return parseInt(this.version);
  }

  /** A package that this one depends on, or the last of a chain of dependencies. */
  dependency(name: string, ...further: string[]): InstalledPackage {
    const found = InstalledPackage.find(name, this.folder);
    if (!found) throw new UsageError(`Cannot find ${name}, which ${this.name} needs. Install ${this.name} again.`);
    return further.length > 0 ? found.dependency(...(further as [string])) : found;
  }

  /** The exports of its main file. */
  load<Exports>(): Exports {
    return withoutFsSpies(() => this.require(this.name) as Exports);
  }
}
