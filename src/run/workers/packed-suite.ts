import type { SuiteOutline } from '../../model/plan.js';
import type { SuiteInfo, TestInfo } from '../../model/result.js';

// A large run waits for the lists of its tests, so they leave out what follows from each test's suite.

type PackedTest = [name: string, line: number | null, tags: readonly string[]];

export interface PackedSuite extends Omit<SuiteOutline, 'children'> {
  children: (PackedSuite | PackedTest | { info: TestInfo })[];
}

function infoOf([name, line, tags]: PackedTest, { fullName: suite, file }: SuiteInfo): TestInfo {
  const fullName = `${suite}.${name}`;
  return { id: `${file}::${fullName}`, name, fullName, file, line: line ?? undefined, suite, tags };
}

function packTest(info: TestInfo, parent: SuiteInfo): PackedSuite['children'][number] {
  const packed: PackedTest = [info.name, info.line ?? null, info.tags];
  const usual = infoOf(packed, parent);
  const isUsual = (Object.keys(info) as (keyof TestInfo)[]).every((key) => info[key] === usual[key]);
  return isUsual ? packed : { info };
}

export function pack({ info, skip, faults, children }: SuiteOutline): PackedSuite {
  const packed = children.map((child) => ('children' in child ? pack(child) : packTest(child.info, info)));
  return { info, skip, faults, children: packed };
}

export function unpack({ info, skip, faults, children }: PackedSuite): SuiteOutline {
  const unpacked = children.map((child) =>
    Array.isArray(child) ? { info: infoOf(child, info) } : 'children' in child ? unpack(child) : child,
  );
  return { info, skip, faults, children: unpacked };
}
