import { randomBytes } from 'node:crypto';
import { cmpOk, is, isDeeply, TestClass, throwsOk } from 'testsfor';

export const TEXT = Buffer.from('It was the best of times, it was the worst of times. '.repeat(100));

/** What holds for every compression format. It is abstract, so its tests run only in its subclasses. */
export abstract class Compression extends TestClass {
  abstract compress(data: Buffer): Promise<Buffer>;
  abstract expand(data: Buffer): Promise<Buffer>;

  async test_round_trip() {
    const noise = randomBytes(1000);
    isDeeply(await this.expand(await this.compress(TEXT)), TEXT, 'text');
    isDeeply(await this.expand(await this.compress(noise)), noise, 'random bytes');
  }

  async test_empty_input() {
    const expanded = await this.expand(await this.compress(Buffer.alloc(0)));
    is(expanded.length, 0);
  }

  async test_shrinks_repetitive_text() {
    const packed = await this.compress(TEXT);
    cmpOk(packed.length, '<', TEXT.length / 10);
  }

  async test_refuses_truncated_input() {
    const packed = await this.compress(TEXT);
    await throwsOk(this.expand(packed.subarray(0, 20)), /unexpected end of file/);
  }
}
