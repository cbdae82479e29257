/** How often the parts of one source file ran. Lines are counted from 1. */
export interface FileCounts {
  file: string;
  lines: { line: number; count: number; branches: number[] }[];
  functions: { name: string; line: number; count: number }[];
}

function parseRecord(record: string): FileCounts[] {
  const fields = (key: string) => [...record.matchAll(new RegExp(`^${key}:(.*)$`, 'gm'))].map((match) => match[1]!);
  const [file] = fields('SF');
  if (file === undefined) return [];
  const lines = fields('DA').map((field) => {
    const [line = 0, count = 0] = field.split(',').map(Number);
    return { line, count, branches: [] as number[] };
  });
  // A branch can be on a line where no statement starts. It is shown with the statement before it.
  for (const field of fields('BRDA')) {
    const [line = 0, , , count] = field.split(',').map(Number);
    (lines.findLast((statement) => statement.line <= line) ?? lines[0])?.branches.push(count || 0);
  }
  // Names can repeat in a file, so the counts are matched by their order.
  const counts = fields('FNDA').map((field) => parseInt(field));
  const functions = fields('FN').map((field, index) => {
    return { name: field.slice(field.indexOf(',') + 1), line: parseInt(field), count: counts[index] ?? 0 };
  });
  return [{ file, lines, functions }];
}

/** Reads the `lcov.info` that `testsfor --coverage` writes. */
export function parseLcov(text: string): FileCounts[] {
  return text.split(/^end_of_record$/m).flatMap(parseRecord);
}
