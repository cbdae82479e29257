// The part of sql.js, which is SQLite compiled to WebAssembly, that the examples use.
declare module 'sql.js' {
  type Value = string | number | null;

  export interface Database {
    exec(sql: string, parameters?: Value[]): { values: Value[][] }[];
    close(): void;
  }

  export default function initSqlJs(): Promise<{ Database: new () => Database }>;
}
