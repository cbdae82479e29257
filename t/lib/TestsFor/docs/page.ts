import fs from 'node:fs';
import path from 'node:path';
import { marked } from 'marked';
import { CHECKOUT } from '../../support/project.js';

export const CODE = /^(ts|tsx|js|jsx|typescript|javascript)$/;

/** A fence's first word is its language. The others are marks (`fails`, `fragment`, `output`) or a data file's path. */
function blockOf({ lang = '', text }) {
  const [language, ...words] = lang.split(/\s+/);
  const file = CODE.test(language) ? /^\/\/ (\S+\.\w+)\n/.exec(text)?.[1] : words.find((word) => word.includes('.'));
  return { language, file, marks: words.filter((word) => word !== file), text: `${text}\n` };
}

/** A Markdown file, named by its path in the checkout. */
export class Page {
  tokens = [];

  constructor(name, text = fs.readFileSync(path.join(CHECKOUT, name), 'utf8')) {
    this.name = name;
    this.text = text;
    marked.walkTokens(marked.lexer(text), (token) => void this.tokens.push(token));
  }

  all(type) {
    return this.tokens.filter((token) => token.type === type);
  }

  get blocks() {
    return this.all('code').map(blockOf);
  }

  /** The blocks that are whole files. */
  get samples() {
    return this.blocks.filter((block) => block.file);
  }

  /** The anchors that GitHub gives its headings. */
  get anchors() {
    const seen = new Map();
    return this.all('heading').map(({ text }) => {
      const words = text.replace(/\]\(.*?\)/g, '').replace(/[^\p{L}\p{N} _-]/gu, '');
      const anchor = words.toLowerCase().replaceAll(' ', '-');
      const earlier = seen.get(anchor) ?? 0;
      seen.set(anchor, earlier + 1);
      return earlier ? `${anchor}-${earlier}` : anchor;
    });
  }
}

/** The README and everything in docs/. */
export function manual() {
  const names = fs.readdirSync(path.join(CHECKOUT, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...names.sort().map((name) => `docs/${name}`)].map((name) => new Page(name));
}
