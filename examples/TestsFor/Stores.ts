import { is, TestClass } from 'testsfor';
import { KeyValueStore } from '../lib/key-value-store.js';
import { TempDir } from '../lib/temp-dir.js';
import { Transaction } from '../lib/transaction.js';
import { FolderStore, SqliteStore, type Store } from '../src/stores.js';

export class TestsForMapStore extends TestClass.with(KeyValueStore) {
  store = new Map<string, string>();

  override test_setup() {
    this.store.clear();
  }
}

export class TestsForFolderStore extends TestClass.with(KeyValueStore, TempDir) {
  store!: Store;

  override test_setup() {
    this.store = new FolderStore(this.tempDir.path);
  }

  test_outlives_the_object() {
    this.store.set('colour', 'red');
    is(new FolderStore(this.tempDir.path).get('colour'), 'red');
  }
}

export class TestsForSqliteStore extends TestClass.with(KeyValueStore, Transaction) {
  store!: Store;

  override async test_startup() {
    this.store = new SqliteStore(await this.db);
  }
}
