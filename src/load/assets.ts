import type { Plugin } from '../model/plugin.js';
import { relativeToRoot } from './root.js';

const { stringify } = JSON;

const extensions = (names: string): RegExp => new RegExp(`\\.(?:${names.replaceAll(' ', '|')})$`, 'i');

const STYLESHEET = extensions('css scss sass less styl stylus pcss postcss');
const IMAGE = extensions('apng avif bmp cur gif ico jfif jpe?g jxl pjp pjpeg png svg tiff? webp');
const OTHER_ASSET = extensions('eot otf ttf woff2? aac flac m4a mov mp3 mp4 ogg opus vtt wav webm pdf txt webmanifest');
const CLASS_NAME = /(?<=\.)-?[A-Za-z_][\w-]*/g;
/** Comments, strings and addresses, in which a dot starts no class. */
const NOT_SELECTORS = /\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\burl\([^"')]*\)/gi;

export function isStylesheet(file: string): boolean {
  return STYLESHEET.test(file);
}

/** An asset's path as a development server gives it, which is the same on every machine. */
export function assetPath(file: string): string {
  return `/${relativeToRoot(file)}`;
}

// Any name is accepted, because Sass and Less build class names that are not in the text, such as `&-active`.
function cssModule(text: string): string {
  const names = [...new Set(text.replaceAll(NOT_SELECTORS, ' ').match(CLASS_NAME))].map((name) => [name, name]);
  return `const isClass = (key) => typeof key === 'string' && key !== '__esModule' && !(key in {});
module.exports = new Proxy(${stringify(Object.fromEntries(names))}, {
  has: (names, key) => key in names || isClass(key),
  get: (names, key) => names[key] ?? (isClass(key) ? key : undefined),
});`;
}

/** Lets stylesheets, images, fonts and media be imported. It gives CommonJS, which suits `import` and `require`. */
export const assets = {
  name: 'assets',
  transform(text, file) {
    if (isStylesheet(file)) return /\.module\.\w+$/.test(file) ? cssModule(text) : '';
    return IMAGE.test(file) || OTHER_ASSET.test(file) ? `module.exports = ${stringify(assetPath(file))};` : undefined;
  },
} satisfies Plugin;
