import fs from 'node:fs';
import path from 'node:path';

// A small project for the editor's tests and for the manual's pictures. Tests refer to its line numbers.
export const SHOP = {
  'package.json': '{ "type": "module", "devDependencies": { "testsfor": "*" } }',
  'src/cart.ts': `export class Cart {
  readonly items: { name: string; price: number }[] = [];

  add(name: string, price: number): void {
    this.items.push({ name, price });
  }

  receipt(): { lines: string[]; total: number } {
    const sum = this.items.reduce((all, item) => all + item.price, 0);
    const total = sum > 100 ? sum - 10 : sum;
    return { lines: this.items.map((item) => item.name), total };
  }

  clear(): void {
    this.items.length = 0;
  }
}
`,
  't/TestsFor/Cart.ts': `import { Tags, TestClass, is, isDeeply } from 'testsfor';
import { Cart } from '../../src/cart.js';

export class TestsForCart extends TestClass {
  test_starts_empty() {
    is(new Cart().receipt().total, 0);
  }

  @Tags('checkout')
  test_gives_a_discount() {
    const cart = new Cart();
    cart.add('teapot', 100);
    console.log('added a teapot');
    isDeeply(cart.receipt(), { lines: ['teapot'], total: 90 });
  }
}
`,
  't/contracts/store.ts': `import { Has, TestClass, is } from 'testsfor';

export abstract class StoreContract extends TestClass {
  @Has() store!: Map<string, number>;

  test_keeps_a_value() {
    this.store.set('tea', 3);
    is(this.store.get('tea'), 3);
  }
}
`,
  't/TestsFor/Store.ts': `import { StoreContract } from '../contracts/store.js';

export class TestsForStore extends StoreContract {
  static instances = { memory: { store: new Map() }, disk: { store: new Map() } };
}
`,
};

/** Writes the files to a new folder, links this checkout as its testsfor, and returns the folder. */
export function writeProject(folder, files) {
  fs.mkdirSync(path.join(folder, 'node_modules'), { recursive: true });
  fs.symlinkSync(
    path.join(import.meta.dirname, '..', '..', '..'),
    path.join(folder, 'node_modules', 'testsfor'),
    'junction',
  );
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}
