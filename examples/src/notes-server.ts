import http from 'node:http';
import { text } from 'node:stream/consumers';

/** Keeps whatever is PUT to a path, and gives it back on GET. */
export function createNotesServer(notes: Map<string, string>): http.Server {
  return http.createServer(async (request, response) => {
    const path = request.url ?? '/';
    if (request.method === 'GET') return response.writeHead(notes.has(path) ? 200 : 404).end(notes.get(path));
    if (request.method !== 'PUT') return response.writeHead(405, { allow: 'GET, PUT' }).end();
    notes.set(path, await text(request));
    return response.writeHead(204).end();
  });
}
