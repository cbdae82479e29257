import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { cmpOk, is } from 'testsfor';
import { Compression, TEXT } from '../lib/compression.js';

export class TestsForGzip extends Compression {
  compress = promisify(zlib.gzip);
  expand = promisify(zlib.gunzip);

  async test_header_and_trailer() {
    const packed = await this.compress(TEXT);
    is(packed.toString('hex', 0, 2), '1f8b', 'starts with the magic number');
    is(packed.readUInt32LE(packed.length - 4), TEXT.length, 'ends with the original size');
  }
}

export class TestsForDeflate extends Compression {
  compress = promisify(zlib.deflate);
  expand = promisify(zlib.inflate);
}

export class TestsForBrotli extends Compression {
  compress = promisify(zlib.brotliCompress);
  expand = promisify(zlib.brotliDecompress);

  override async test_shrinks_repetitive_text() {
    await super.test_shrinks_repetitive_text();
    const packed = await this.compress(TEXT);
    cmpOk(packed.length, '<', zlib.gzipSync(TEXT).length, 'further than gzip does');
  }
}
