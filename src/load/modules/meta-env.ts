const isProduction = (): boolean => process.env['NODE_ENV'] === 'production';

/** Vite's own variables. An environment variable of the same name wins. */
const DEFAULTS: Record<string, () => string | boolean> = {
  MODE: () => 'test',
  BASE_URL: () => '/',
  DEV: () => !isProduction(),
  PROD: isProduction,
  SSR: () => !('document' in globalThis),
};

function read(key: string): string | boolean | undefined {
  const text = process.env[key];
  const usual = Object.hasOwn(DEFAULTS, key) ? DEFAULTS[key]!() : undefined;
  if (text === undefined) return usual;
  return typeof usual === 'boolean' ? !['', '0', 'false'].includes(text) : text;
}

// Undoing a mock of `MODE` writes its default back, which must not become an environment variable.
function write(key: string | symbol, value: unknown): boolean {
  const isDefault = Object.hasOwn(DEFAULTS, key) && DEFAULTS[key as string]!() === value;
  return isDefault ? Reflect.deleteProperty(process.env, key) : Reflect.set(process.env, key, String(value));
}

const has = (key: string | symbol): key is string => typeof key === 'string' && read(key) !== undefined;

/** `import.meta.env`: a live view of `process.env`, so that a mock of either one changes both. */
export const metaEnv: object = new Proxy(
  {},
  {
    get: (_, key) => (has(key) ? read(key) : undefined),
    has: (_, key) => has(key),
    ownKeys: () => Object.keys({ ...DEFAULTS, ...process.env }),
    getOwnPropertyDescriptor: (_, key) =>
      has(key) ? { value: read(key), writable: true, enumerable: true, configurable: true } : undefined,
    set: (_, key, value) => write(key, value),
    defineProperty: (_, key, { value }) => write(key, value),
    deleteProperty: (_, key) => Reflect.deleteProperty(process.env, key),
  },
);
