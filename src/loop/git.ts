import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { existsSync } from '../load/files.js';
import { foldersUpward } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { realPath } from '../plan/discover.js';

/** Git cannot tell what has changed. The message says why. */
export class NoAnswer extends Error {}

/**
 * Git sets GIT_DIR for a hook, and with it takes any current folder for the top of the work tree. So the variable is
 * dropped where git finds the same repository without it, or where it is a relative path from another folder.
 */
function environmentIn(cwd: string): NodeJS.ProcessEnv {
  const { GIT_DIR: given, GIT_WORK_TREE: _tree, ...env } = process.env;
  if (!given) return process.env;
  const named = path.resolve(cwd, given);
  const found = spawnSync('git', ['rev-parse', '--absolute-git-dir'], { cwd, env, encoding: 'utf8' }).stdout?.trim();
  return found && (!existsSync(named) || realPath(path.resolve(found)) === realPath(named)) ? env : process.env;
}

function git(cwd: string, ...args: string[]): { output?: string; problem: string } {
  const { status, stdout, stderr, error } = spawnSync('git', args, {
    cwd,
    env: environmentIn(cwd),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (error) throw new NoAnswer(`git cannot be started (${(error as NodeJS.ErrnoException).code})`);
  return { output: status === 0 ? stdout : undefined, problem: stderr.split('\n')[0]!.replace(/^fatal: /, '') };
}

function ask(cwd: string, ...args: string[]): string {
  const { output, problem } = git(cwd, ...args);
  if (output !== undefined) return output;
  throw new NoAnswer(
    problem.startsWith('not a git repo') ? 'the project is not in a git repository' : `git says: ${problem}`,
  );
}

function topOf(root: string): string {
  return realPath(path.resolve(ask(root, 'rev-parse', '--show-toplevel').replace(/\r?\n$/, '')));
}

/** The commit to compare with: where this branch left `ref`, so that what others have added there does not count. */
function baseOf(top: string, ref: string | undefined): string {
  const commit = git(top, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${ref ?? 'HEAD'}^{commit}`).output;
  if (ref === undefined && commit === undefined) throw new NoAnswer('the repository has no commit yet');
  if (commit === undefined) {
    throw new UsageError(
      `--changed '${ref}' is not a commit, branch or tag that git knows. Fetch it; or, if it is a target, put -- before it.`,
    );
  }
  const base = ref === undefined ? commit : git(top, 'merge-base', commit.trim(), 'HEAD').output;
  if (base === undefined) throw new NoAnswer(`HEAD and ${ref} have no commit in common here, as in a shallow clone`);
  return base.trim();
}

/** Those of these files that git does not show changes of: the ones that it ignores, or that lie outside the repository. */
export function ignoredAmong(root: string, files: Iterable<string>): string[] {
  const top = topOf(root);
  const listed = ask(top, 'ls-files', '--cached', '--others', '--exclude-standard', '--exclude=node_modules', '-z');
  const known = new Set(listed.split('\0').map((name) => path.resolve(top, name)));
  // A submodule is listed as one entry, and a change in it runs everything.
  return [...files].filter(
    (file) => ![file, ...foldersUpward(file)].some((place) => place !== top && known.has(place)),
  );
}

/** The absolute paths that differ from `ref` or from HEAD, anywhere in the repository. A renamed file gives both. */
export function changedFiles(root: string, ref: string | undefined): string[] {
  const top = topOf(root);
  if (top !== root && git(root, 'check-ignore', '--quiet', '.').output !== undefined) {
    throw new NoAnswer(`git ignores the project's folder`);
  }
  const diff = ['diff', '--name-only', '--no-renames', '--ignore-submodules=none', '-z', baseOf(top, ref)];
  const names = [
    ask(top, ...diff, '--'),
    ask(top, ...diff, '--cached', '--'),
    ask(top, 'ls-files', '--others', '--exclude-standard', '--exclude=node_modules', '-z'),
  ].flatMap((output) => output.split('\0').filter(Boolean));
  return [...new Set(names)].map((name) => path.resolve(top, name));
}
