import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '@/scripts/steps/free-port';
import { newDataFolder } from './data-folder';
import { Site } from './site';

// TENANTRY_COMMAND names an installed copy, to be tested in place of this checkout's build.
const CLI = process.env.TENANTRY_COMMAND ?? path.resolve('dist/cli.js');

/** Runs the built `tenantry` command in `cwd`, with no settings but those given. */
export function spawnCommand(args, env, cwd) {
  const child = spawn(process.execPath, [CLI, ...args], {
    cwd,
    env: { PATH: process.env.PATH, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1', ...env },
  });
  const run = { child, output: '', exited: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (run.output += chunk));
  return run;
}

/** The production server as its own process: on the embedded database, unless `env` has a DATABASE_URL. */
export class ServerProcess extends Site {
  env;
  run;

  static async start(env = {}) {
    const server = new ServerProcess();
    server.dataDir = newDataFolder({ embedded: !env.DATABASE_URL });
    server.env = { PORT: String(await freePort()), DATA_DIR: server.dataDir, RATE_LIMIT_FACTOR: '100', ...env };
    server.url = `http://localhost:${server.env.PORT}`;
    await server.resume();
    return server;
  }

  async resume() {
    this.run = spawnCommand(['start'], this.env, this.dataDir);
    while (!this.run.output.includes('is ready at')) {
      if (this.run.child.exitCode !== null) throw new Error(`The server did not start:\n${this.run.output}`);
      await sleep(50);
    }
  }

  /** Another command, with this server's settings. Answers its exit code and output. */
  async command(args, env = {}) {
    const run = spawnCommand(args, { ...this.env, ...env }, this.dataDir);
    return { code: await run.exited, output: run.output };
  }

  /** Answers the exit code. */
  stop(signal = 'SIGTERM') {
    this.run.child.kill(signal);
    return this.run.exited;
  }

  async remove() {
    await this.stop();
    fs.rmSync(this.dataDir, { recursive: true, force: true });
  }
}
