import { isDeeply, TestClass, throwsOk } from 'testsfor';
import { Transaction } from '../lib/transaction.js';

// The table is filled once. Every test starts from those rows, in whatever order the tests run.
export class TestsForAccounts extends TestClass.with(Transaction) {
  override async test_startup() {
    const db = await this.db;
    db.query('CREATE TABLE accounts (owner TEXT PRIMARY KEY, balance INTEGER CHECK (balance >= 0))');
    db.query(`INSERT INTO accounts VALUES ('Ada', 100), ('Grace', 50)`);
  }

  async test_closing_an_account() {
    const db = await this.db;
    db.query(`DELETE FROM accounts WHERE owner = 'Ada'`);
    isDeeply(db.query('SELECT owner FROM accounts'), ['Grace']);
  }

  async test_no_overdraft() {
    const db = await this.db;
    throwsOk(() => db.query('UPDATE accounts SET balance = balance - 60'), /CHECK constraint failed/);
    isDeeply(db.query('SELECT balance FROM accounts ORDER BY owner'), [100, 50], 'nobody is charged');
  }
}
