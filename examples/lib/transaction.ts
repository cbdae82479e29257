import { Around, Fixture, TestRole } from 'testsfor';
import { Sqlite } from '../src/sqlite.js';

/** Gives a class one database, and takes back whatever each test does to it. */
export abstract class Transaction extends TestRole {
  @Fixture()
  get db() {
    return Sqlite.open();
  }

  @Around('test_each')
  async inTransaction(next: () => Promise<void>) {
    const db = await this.db;
    db.query('BEGIN');
    try {
      await next();
    } finally {
      db.query('ROLLBACK');
    }
  }
}
