import path from 'node:path';

export type DataFormat = 'json' | 'jsonl' | 'yaml' | 'csv' | 'tsv' | 'module';

const FORMATS = new Map<string, DataFormat>([
  ['.csv', 'csv'],
  ['.tsv', 'tsv'],
  ['.json', 'json'],
  ['.jsonc', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ...['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'].map((extension) => [extension, 'module'] as const),
]);

export const EXTENSIONS = [...FORMATS.keys()].join(' ');

export function formatOf(file: string): DataFormat | undefined {
  return FORMATS.get(path.extname(file).replaceAll(/\s/g, '').toLowerCase());
}

export function isWorkbook(file: string): boolean {
  return /\.(?:xls[xmb]?|f?ods|numbers)$/i.test(file);
}
