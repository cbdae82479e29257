import initSqlJs, { type Database } from 'sql.js';

/** A SQLite database in memory. */
export class Sqlite {
  static async open(): Promise<Sqlite> {
    const { Database } = await initSqlJs();
    return new Sqlite(new Database());
  }

  private constructor(private readonly database: Database) {}

  /** Runs a statement, and gives the first column of its rows. */
  query(sql: string, ...parameters: (string | number)[]): unknown[] {
    return this.database.exec(sql, parameters)[0]?.values.map(([first]) => first) ?? [];
  }

  [Symbol.dispose](): void {
    this.database.close();
  }
}
