import type { Outline } from '../model/outline.js';

export function outlineOf(_file: string): Outline {
  return { classes: [], blocks: [] };
}
