import { clearTimeout, Promise, setTimeout } from '../../model/originals.js';
import type { Address } from './conditions.js';

const CONNECT_TIMEOUT = 2000;

/** Process-wide, so that many tests of one dead service do not each wait for the timeout. */
const answers = new Map<string, Promise<string | undefined>>();

function tryToConnect({ text, host, port }: Address): Promise<string | undefined> {
  const { connect } = require('node:net') as typeof import('node:net');
  return new Promise((resolve) => {
    const socket = connect({ host, port });
    const timer = setTimeout(() => finish(`no answer in ${CONNECT_TIMEOUT} ms`), CONNECT_TIMEOUT);
    function finish(problem?: string): void {
      clearTimeout(timer);
      socket.destroy();
      resolve(problem && `needs a connection to ${text} (${problem}): start that service`);
    }
    socket.on('connect', () => finish());
    socket.on('error', (error: NodeJS.ErrnoException) => {
      // A refusal is not cached: it is quick, and a later class may start the service.
      if (error.code === 'ECONNREFUSED') answers.delete(text);
      finish(error.code ?? error.message);
    });
  });
}

/** The reason to skip when nothing accepts a connection there. */
export function unreachable(address: Address): Promise<string | undefined> {
  if (!answers.has(address.text)) answers.set(address.text, tryToConnect(address));
  return answers.get(address.text)!;
}
