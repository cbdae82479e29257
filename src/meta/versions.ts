import fs from 'node:fs';
import path from 'node:path';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { glob, readText } from '../load/files.js';
import { relativeToRoot } from '../load/root.js';
import { UserError } from '../model/errors.js';
import { existingPathOf } from './paths.js';
import { assertNoProblem } from './problem.js';

interface WorkspacePackage {
  /** From the project's root. */
  file: string;
  version?: unknown;
  private?: unknown;
  workspaces?: string[] | { packages?: string[] };
}

function readManifest(file: string): WorkspacePackage {
  try {
    return { ...JSON.parse(readText(file)), file: relativeToRoot(file) };
  } catch (error) {
    throw new UserError(`Cannot read ${relativeToRoot(file)}: ${(error as Error).message}`);
  }
}

function workspacePatterns(folder: string, { workspaces }: WorkspacePackage): string[] {
  const pnpm = path.join(folder, 'pnpm-workspace.yaml');
  if (!fs.existsSync(pnpm)) return (Array.isArray(workspaces) ? workspaces : workspaces?.packages) ?? [];
  const { parse } = require('yaml') as typeof import('yaml');
  return parse(readText(pnpm))?.packages ?? [];
}

function workspaceMembers(folder: string, top: WorkspacePackage): WorkspacePackage[] {
  const patterns = workspacePatterns(folder, top);
  if (patterns.length === 0) return [];
  const manifests = patterns.map((pattern) => `${pattern.replace(/\/+$/, '')}/package.json`);
  const files = glob(manifests, { cwd: folder });
  if (files.length === 0) throw new UserError(`The workspace of ${top.file} has no package in ${patterns.join(', ')}.`);
  return files.sort().map((file) => readManifest(path.join(folder, file)));
}

/** The package there and those of its workspace. A private one needs no version. */
function packagesAt(where: unknown): WorkspacePackage[] {
  const given = existingPathOf(where);
  const file = fs.statSync(given).isDirectory() ? path.join(given, 'package.json') : given;
  const top = readManifest(file);
  const members = workspaceMembers(path.dirname(file), top);
  const versioned = [top, ...members].filter(
    (one) => one.version !== undefined || !(one.private || (one === top && members.length > 0)),
  );
  return versioned.length > 0 ? versioned : [top];
}

// The library accepts a leading `v` and spaces, which the specification does not.
function isSemver(version: unknown): boolean {
  const valid = require('semver/functions/valid') as typeof import('semver/functions/valid');
  return typeof version === 'string' && /^\d\S*$/.test(version) && valid(version) !== null;
}

function invalidVersions(packages: WorkspacePackage[]): Problem | undefined {
  const lines = packages
    .filter(({ version }) => !isSemver(version))
    .map(({ file, version }) =>
      version === undefined
        ? `${file} has no version`
        : `${file} has the version ${briefly(version)}, which is not semver`,
    );
  if (lines.length === 0) return undefined;
  return { message: lines.join('\n'), notes: ['A version looks like 1.4.0 or 2.0.0-rc.1.'] };
}

function unequalVersions(packages: WorkspacePackage[]): Problem | undefined {
  const versions = [...new Set(packages.map(({ version }) => version))];
  if (versions.length === 1) return undefined;
  const filesWith = (version: unknown): string[] =>
    packages.filter((one) => one.version === version).map(({ file }) => file);
  const lines = versions.map((version) => `${version}: ${filesWith(version).join(', ')}`);
  return { message: [`the packages have ${versions.length} different versions`, ...lines].join('\n') };
}

/**
 * Passes if the package, and each package of its workspace, has a valid semver version. `where` is a folder or a
 * `package.json`, from the project's root.
 */
export function versionOk(where: string | URL = '.', description = 'each version is valid semver'): boolean {
  return assertNoProblem(() => invalidVersions(packagesAt(where)), "versionOk('packages/core')", description);
}

/** Passes if all the packages of an npm, Yarn or pnpm workspace have the same valid version. */
export function versionAllSame(where: string | URL = '.', description = 'all versions are the same'): boolean {
  const find = (): Problem | undefined => {
    const packages = packagesAt(where);
    return invalidVersions(packages) ?? unequalVersions(packages);
  };
  return assertNoProblem(find, 'versionAllSame()', description);
}
