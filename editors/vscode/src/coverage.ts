import fs from 'node:fs';
import * as vscode from 'vscode';
import { parseLcov, type FileCounts } from './lcov.js';
import type { ProjectItems } from './project-items.js';

const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function detailsOf({ lines, functions }: FileCounts): vscode.FileCoverageDetail[] {
  const at = (line: number) => new vscode.Position(line - 1, 0);
  return [
    ...lines.map(({ line, count, branches }) => {
      return new vscode.StatementCoverage(
        count,
        at(line),
        branches.map((taken) => new vscode.BranchCoverage(taken)),
      );
    }),
    ...functions.map(({ name, line, count }) => new vscode.DeclarationCoverage(name, count, at(line))),
  ];
}

/** Adds the coverage that testsfor has just written to the run. */
export function addCoverage(run: vscode.TestRun, items: ProjectItems): void {
  for (const counts of parseLcov(fs.readFileSync(items.uriOf('coverage/lcov.info').fsPath, 'utf8'))) {
    const ofFile = detailsOf(counts);
    const coverage = vscode.FileCoverage.fromDetails(items.uriOf(counts.file), ofFile);
    details.set(coverage, ofFile);
    run.addCoverage(coverage);
  }
}

export async function loadDetailedCoverage(
  _run: vscode.TestRun,
  coverage: vscode.FileCoverage,
): Promise<vscode.FileCoverageDetail[]> {
  return details.get(coverage) ?? [];
}
