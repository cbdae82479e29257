import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { is, Tags, Test, TestClass, Tests } from 'testsfor';
import { createNotesServer } from '../src/notes-server.js';

@Tags('network')
export class TestsForHttpServer extends TestClass {
  notes = new Map<string, string>();
  server = createNotesServer(this.notes);

  override async test_startup() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
  }

  override test_setup() {
    this.notes.clear();
  }

  override async test_shutdown() {
    this.server.close().closeAllConnections();
    await once(this.server, 'close');
  }

  request(path: string, init?: RequestInit) {
    const { port } = this.server.address() as AddressInfo;
    return fetch(`http://127.0.0.1:${port}${path}`, { ...init, signal: this.test_signal });
  }

  @Tests(2)
  async keepsANote() {
    const saved = await this.request('/shopping', { method: 'PUT', body: 'crème fraîche' });
    is(saved.status, 204);
    const note = await this.request('/shopping');
    is(await note.text(), 'crème fraîche');
  }

  @Test
  async hasNoNoteAtFirst() {
    const response = await this.request('/shopping');
    is(response.status, 404);
  }

  async test_other_methods() {
    const response = await this.request('/shopping', { method: 'DELETE' });
    is(response.status, 405);
    is(response.headers.get('allow'), 'GET, PUT');
  }
}
