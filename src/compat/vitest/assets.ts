import { hash } from 'node:crypto';
import path from 'node:path';
import { isWithin, readFileSync, readText } from '../../load/files.js';
import type { Vitest } from './library.js';
import type { VitestProject } from './types.js';

const STYLESHEET = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)$/;
const CSS_MODULE = /\.module\.\w+$/;
const ASSET =
  /\.(?:a?png|bmp|jpe?g|jfif|pjp(?:eg)?|gif|svg|ico|webp|avif|cur|jxl|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|woff2?|eot|[ot]tf|webmanifest|pdf|txt)$/;
const LARGEST_INLINED = 4096;

interface Page {
  head: { append(element: object): void };
  createElement(tag: string): { textContent: string };
}

function svgUrl(content: Buffer): string {
  const text = content.toString();
  if (/<text|<foreignObject|"[^"']*'[^"]*"|'[^'"]*"[^']*'/.test(text))
    return `data:image/svg+xml;base64,${content.toString('base64')}`;
  const compact = text.trim().replaceAll(/>\s+</g, '><').replaceAll('"', `'`).replaceAll(/\s+/g, ' ');
  return `data:image/svg+xml,${compact.replaceAll(/[%#<> ]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)}`;
}

/** Gives the files that are not code the values that they have under vitest, since those can be in snapshots. */
export class Assets {
  #viteConfig: Promise<object> | undefined;

  constructor(
    private readonly project: VitestProject,
    private readonly vitest: Vitest,
  ) {}

  /** The exports of a stylesheet or an asset. It is `undefined` for any other file. */
  async exportsOf(file: string, query: URLSearchParams): Promise<object | undefined> {
    if (query.has('raw')) return { default: STYLESHEET.test(file) && !this.#isProcessed(file) ? '' : readText(file) };
    if (STYLESHEET.test(file) && !query.has('url')) return this.#stylesheet(file, query.has('inline'));
    return ASSET.test(file) || query.has('url') ? { default: this.#urlOf(file, query) } : undefined;
  }

  #fromRoot(file: string): string {
    return path.relative(this.project.root, file).replaceAll(path.sep, '/');
  }

  #urlOf(file: string, query: URLSearchParams): string {
    const content = file.endsWith('.svg') && !query.has('no-inline') ? readFileSync(file) : undefined;
    if (content && content.length < LARGEST_INLINED) return svgUrl(content);
    if (isWithin(file, this.project.root)) return `/${this.#fromRoot(file)}`;
    return path.posix.join('/@fs', file.replaceAll(path.sep, '/'));
  }

  #isProcessed(file: string): boolean {
    const { css = false } = this.project.test;
    if (typeof css === 'boolean') return css;
    const matches = (patterns: typeof css.include = []): boolean => [patterns].flat().some((each) => each.test(file));
    return matches(css.include) && !matches(css.exclude);
  }

  get #strategy(): string {
    const { css } = this.project.test;
    return (typeof css === 'object' && css.modules?.classNameStrategy) || 'stable';
  }

  #className(name: string, file: string): string {
    return this.#strategy === 'non-scoped' ? name : `_${name}_${hash('sha1', this.#fromRoot(file)).slice(0, 6)}`;
  }

  async #stylesheet(file: string, isInline: boolean): Promise<object> {
    if (!this.#isProcessed(file)) {
      const get = (_: object, name: PropertyKey): string => this.#className(String(name), file);
      return { default: CSS_MODULE.test(file) && !isInline ? new Proxy(Object.create(null), { get }) : '' };
    }
    const { code, modules } = await this.#process(file);
    if (isInline) return { default: code };
    const { document } = globalThis as { document?: Page };
    document?.head.append(Object.assign(document.createElement('style'), { textContent: code }));
    return modules ? { ...modules, default: modules } : {};
  }

  async #process(file: string): Promise<{ code: string; modules?: object }> {
    const { vite } = this.vitest;
    const { root, config } = this.project;
    const naming = this.#strategy !== 'scoped' && { generateScopedName: this.#className.bind(this) };
    const css = { ...config.css, modules: { ...config.css?.modules, ...naming } };
    this.#viteConfig ??= vite.resolveConfig({ configFile: false, root, css, resolve: config.resolve }, 'serve');
    return vite.preprocessCSS(readText(file), file, await this.#viteConfig);
  }
}
