import { ModuleError, safely, UserError } from '../../model/errors.js';
import { cacheFolder } from '../cache/store.js';
import { isTypeScript } from '../files.js';
import { relativeToRoot } from '../root.js';
import type { CompileSettings } from '../tsconfig/settings.js';
import { leadingComments } from './pragmas.js';
import type { Job } from './rewrite.js';

export interface Output {
  code: string;
  map: string;
}

interface Binding {
  parseSync(source: string, options: Buffer): string;
  parse(source: string, options: Buffer): Promise<string>;
  transformSync(source: string, isTree: false, options: Buffer): Output;
  transform(source: string, isTree: false, options: Buffer): Promise<Output>;
}

const { parse: parseJson, stringify } = JSON;
const LIBRARIES: Record<string, string[]> = { linux: ['-gnu', '-musl', '-gnueabihf'], win32: ['-msvc'] };
const UNPACK_FOLDER = 'SWC_NATIVE_BINDING_CACHE';

let binding: Binding | undefined;

/** The addon unpacks itself into the user's cache or the temporary folder. If it cannot, it is given our cache. */
function load(name: string): Binding {
  try {
    return require(name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND' || process.env[UNPACK_FOLDER]) throw error;
    process.env[UNPACK_FOLDER] = cacheFolder();
    const loaded = safely((): Binding => require(name));
    delete process.env[UNPACK_FOLDER];
    if (!loaded) throw error;
    return loaded;
  }
}

/** swc's native addon. Its JavaScript wrapper, @swc/core, would bring an install script. */
export function swc(): Binding {
  if (binding) return binding;
  const base = `@swc/core-${process.platform}-${process.arch}`;
  let fault: Error | undefined;
  for (const library of LIBRARIES[process.platform] ?? ['']) {
    try {
      return (binding = load(base + library));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') fault ??= error as Error;
    }
  }
  const cause = fault?.message ?? 'it is not installed. Install testsfor again, here, with its optional dependencies.';
  throw new UserError(`Cannot load the compiler (${base}): ${cause}`);
}

function parser(file: string): object {
  if (isTypeScript(file)) return { syntax: 'typescript', decorators: true, tsx: file.endsWith('x') };
  const decorators = { decorators: true, decoratorsBeforeExport: true, autoAccessors: true };
  const proposals = { explicitResourceManagement: true, importAttributes: true };
  return { syntax: 'ecmascript', jsx: true, allowReturnOutsideFunction: true, ...decorators, ...proposals };
}

export function parseOptions(file: string, isModule = false): Buffer {
  return Buffer.from(stringify({ ...parser(file), target: 'esnext', isModule: isModule || 'unknown' }));
}

/** swc's syntax tree of a source. It throws a `UserError` if there is none. */
export function parse(source: string, file: string): { body: unknown[] } {
  try {
    return (parseJson(swc().parseSync(source, parseOptions(file))) as { program: { body: unknown[] } }).program;
  } catch (error) {
    throw compileError(error, file, source);
  }
}

function newTransformOptions(file: string, settings: CompileSettings, namesFactory: boolean): Buffer {
  const typed = isTypeScript(file);
  const transform = {
    ...(settings.legacyDecorators ? { legacyDecorator: true } : { decoratorVersion: '2023-11' }),
    useDefineForClassFields: settings.defineFields || !typed,
    verbatimModuleSyntax: settings.keepImports || !typed,
    react: { ...settings.jsx, ...(namesFactory && { runtime: 'classic' }), throwIfNamespace: false },
  };
  const options = {
    swcrc: false,
    sourceMaps: true,
    inputSourceMap: false,
    inlineSourcesContent: false,
    isModule: 'unknown',
    module: {
      type: 'commonjs',
      importInterop: 'none',
      ignoreDynamic: true,
      strictMode: false,
      allowTopLevelThis: true,
    },
    jsc: {
      // Lowered fields are set after the parameter properties, and native ones before.
      target: typed && settings.lowersFields && settings.defineFields ? 'es2021' : 'es2022',
      parser: parser(file),
      transform,
      externalHelpers: true,
      keepClassNames: true,
      // swc's lints refuse code that only throws if it runs, such as an assignment to a constant.
      experimental: { disableAllLints: true },
      minify: { compress: false, mangle: false, format: { comments: false } },
    },
  };
  return Buffer.from(stringify(options));
}

const knownOptions = new WeakMap<CompileSettings, Record<string, Buffer>>();

export function transformOptions({ file, source, settings }: Pick<Job, 'file' | 'source' | 'settings'>): Buffer {
  const namesFactory = source.includes('@jsx') && /@jsx\s/.test(leadingComments(source));
  if (!knownOptions.has(settings)) knownOptions.set(settings, {});
  const key = `${namesFactory} ${isTypeScript(file)} ${file.at(-1)}`;
  return (knownOptions.get(settings)![key] ??= newTransformOptions(file, settings, namesFactory));
}

/** Turns swc's drawing of a syntax error into a message and a place. */
export function compileError(thrown: unknown, file: string, source: string): UserError {
  if (thrown instanceof UserError) return thrown;
  const report = String((thrown as Error).message).split(/\n\s*(?:Caused by|Stack backtrace):/)[0]!;
  const problem = /^\s*[x×] (.*)/m.exec(report)?.[1] ?? report.trim();
  const [, number, marks] = /^ *(\d+) [|│] .*\n *[:·] ([^\n^]*)\^/m.exec(report) ?? [];
  const line = Number(number ?? /\[.*?(\d+):\d+\]/.exec(report)?.[1] ?? 1);
  const lines = source.trimEnd().split('\n');
  const place = {
    file,
    line: Math.min(line, lines.length),
    column: columnAt(lines[line - 1] ?? '', marks?.length ?? 0),
  };
  return new ModuleError(`${relativeToRoot(file)} does not compile: ${problem}`, place);
}

// The drawing widens each tab to the next stop.
function columnAt(text: string, width: number): number {
  let column = 0;
  for (let shown = 0; shown < width && column < text.length; column++)
    shown += text[column] === '\t' ? 4 - (shown % 4) : 1;
  return column + 1;
}
