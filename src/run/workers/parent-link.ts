import fs from 'node:fs';
import { Socket } from 'node:net';
import { withoutTimeLimit } from '../../model/heartbeat.js';
import { encode, ORDERS_FD, receive, REPORTS_FD, type Message, type Order } from './messages.js';

// Taken now, since tests mock the file system.
const { writeSync } = fs;

/** A worker's end of the channel. */
export class ParentLink {
  /** The parent's process id. */
  readonly parent = process.ppid;
  readonly #orders = new Socket({ fd: ORDERS_FD, readable: true, writable: false });

  listen(onOrder: (order: Order) => void, onGone: () => void): void {
    receive(this.#orders, onOrder);
    this.#orders.on('error', () => {}).on('close', onGone);
  }

  /** Whether waiting for orders keeps the process alive. */
  hold(isHeld: boolean): void {
    if (isHeld) this.#orders.ref();
    else this.#orders.unref();
  }

  /** Blocks until the message is out, so that the parent knows which test ran even if that test kills the process. */
  send(message: Message): void {
    const bytes = Buffer.from(encode(message));
    try {
      withoutTimeLimit(() => {
        for (let done = 0; done < bytes.length;) done += writeSync(REPORTS_FD, bytes, done);
      });
    } catch {
      // The parent has gone, which `listen` tells of.
    }
  }
}
