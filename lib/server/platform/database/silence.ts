import type { Socket } from 'node:net';
import type pg from 'pg';
import { config } from '../config';

// A database that hangs, or that the network has lost, gives no error: its connections would stay taken for as long as
// TCP keeps trying, which is many minutes.

function socketOf(client: pg.ClientBase): Socket {
  return (client as pg.Client).connection.stream as Socket;
}

/** Drops a new connection whenever it is in use and says nothing for DATABASE_TIMEOUT. Its caller then gets a 503. */
export function dropWhenSilent(client: pg.ClientBase): void {
  const socket = socketOf(client);
  const message = `The database said nothing for ${config().DATABASE_TIMEOUT} seconds (DATABASE_TIMEOUT).`;
  socket.on('timeout', () => socket.destroy(Object.assign(new Error(message), { code: 'ETIMEDOUT' })));
  limitSilence(client);
}

export function limitSilence(client: pg.ClientBase): void {
  socketOf(client).setTimeout(config().DATABASE_TIMEOUT * 1000);
}

/** Until the connection is next taken from the pool. */
export function allowSilence(client: pg.ClientBase): void {
  socketOf(client).setTimeout(0);
}
