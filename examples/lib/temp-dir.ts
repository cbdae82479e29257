import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Fixture, TestRole } from 'testsfor';

/** Gives an empty folder to each test that asks for one, and removes it however the test ends. */
export abstract class TempDir extends TestRole {
  @Fixture({ scope: 'test' })
  get tempDir() {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'example-'));
    return { path: folder, [Symbol.dispose]: () => fs.rmSync(folder, { recursive: true }) };
  }
}
