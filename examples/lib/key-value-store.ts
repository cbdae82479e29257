import { is, isDeeply, TestRole } from 'testsfor';
import { cmpBag } from 'testsfor/deep';
import type { Store } from '../src/stores.js';

/** The contract of a store: written once, and run against every implementation. */
export abstract class KeyValueStore extends TestRole {
  /** It must be empty at the start of each test. */
  abstract store: Store;

  test_get_after_set() {
    this.store.set('colour', 'red');
    is(this.store.get('colour'), 'red');
  }

  test_starts_empty() {
    isDeeply([...this.store.keys()], []);
    is(this.store.get('colour'), undefined);
  }

  test_set_replaces() {
    this.store.set('colour', 'red');
    this.store.set('colour', '');
    is(this.store.get('colour'), '');
  }

  test_delete() {
    this.store.set('colour', 'red');
    this.store.delete('colour');
    this.store.delete('never set');
    is(this.store.get('colour'), undefined);
  }

  test_any_text_is_a_key() {
    const keys = ['', 'a', 'A', 'a/b', "it's", '日本語'];
    for (const key of keys) this.store.set(key, 'value');
    cmpBag([...this.store.keys()], keys);
  }
}
