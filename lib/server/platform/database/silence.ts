import type pg from 'pg';
import { config } from '../config';

// A database that hangs, or that the network has lost, gives no error: its connections would stay taken for as long as
// TCP keeps trying, which is many minutes.

const watches = new WeakMap<pg.ClientBase, { timer: NodeJS.Timeout; inUse: boolean }>();

/** Drops a new connection whenever it is in use and says nothing for DATABASE_TIMEOUT. Its caller then gets a 503. */
export function dropWhenSilent(client: pg.ClientBase): void {
  const { stream } = (client as pg.Client).connection;
  const seconds = config().DATABASE_TIMEOUT;
  const drop = (): void => {
    const message = `The database said nothing for ${seconds} seconds (DATABASE_TIMEOUT).`;
    if (watch.inUse) stream.destroy(Object.assign(new Error(message), { code: 'ETIMEDOUT' }));
  };
  // Not the socket's own time-out, which our writes would restart: Prisma's ROLLBACK would double the wait.
  const watch = { timer: setTimeout(drop, seconds * 1000).unref(), inUse: true };
  stream.on('data', () => watch.timer.refresh()).on('close', () => clearTimeout(watch.timer));
  watches.set(client, watch);
}

export function limitSilence(client: pg.ClientBase): void {
  const watch = watches.get(client);
  if (!watch) return;
  watch.inUse = true;
  watch.timer.refresh();
}

/** Until the connection is next taken from the pool. */
export function allowSilence(client: pg.ClientBase): void {
  const watch = watches.get(client);
  if (watch) watch.inUse = false;
}
