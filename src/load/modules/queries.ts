import { readText } from '../files.js';
import { resolve } from '../resolve/resolve.js';
import { noteImport } from './graph.js';

const QUERY = /\?(raw|inline|url)$/;

/** The value of an import that ends in one of Vite's queries: `?raw` and `?inline` give the text, `?url` the path. */
export function queriedValue(specifier: string, importer: string): string | undefined {
  const query = specifier.includes('?') ? QUERY.exec(specifier) : null;
  const file = query && resolve(specifier.slice(0, query.index), importer, 'import');
  if (!file || file.startsWith('node:')) return undefined;
  noteImport(importer, specifier, file);
  const { assetPath, isStylesheet } = require('../assets.js') as typeof import('../assets.js');
  return query[1] === 'raw' || (query[1] === 'inline' && isStylesheet(file)) ? readText(file) : assetPath(file);
}
