import { execFileSync, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { aptInstall } from '@/scripts/steps/apt';
import { freePort } from '@/scripts/steps/free-port';
import { unprivileged } from '@/scripts/steps/local-postgres';
import type { Stage } from '../harness/stage';

/** A program that a drill can stop and start again on the same port. */
export interface Service {
  port: number;
  start: () => Promise<void>;
  stop: () => Promise<void>;
}

type Process = Service & { signal: (name: NodeJS.Signals) => void };

function program(name: string, debianPackage: string): string {
  const find = (): string | undefined =>
    [...(process.env.PATH ?? '').split(':'), '/usr/sbin']
      .map((folder) => path.join(folder, name))
      .find((file) => fs.existsSync(file));
  const found = find() ?? (aptInstall(debianPackage) ? find() : undefined);
  if (!found) throw new Error(`The drills need ${name}.`);
  return found;
}

async function service(stage: Stage, port: number, launch: () => ChildProcess): Promise<Process> {
  let child: ChildProcess;
  async function start(): Promise<void> {
    child = launch();
    while (!(await accepts(port))) {
      if (child.exitCode !== null) throw new Error(`${child.spawnfile} did not start:\n${stage.lastOutput()}`);
      await sleep(50);
    }
  }
  await start();
  return { port, start, stop: () => stage.stop(child), signal: (name) => child.kill(name) };
}

function accepts(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = net.connect(port, '127.0.0.1', () => resolve(!!socket.destroy()));
    socket.on('error', () => resolve(false));
  });
}

export async function startRedis(stage: Stage): Promise<Service> {
  const port = await freePort();
  return service(stage, port, () =>
    stage.launch(program('redis-server', 'redis-server'), [
      '--bind',
      '127.0.0.1',
      '--port',
      String(port),
      '--save',
      '',
    ]),
  );
}

export async function startPgBouncer(stage: Stage, databaseUrl: string): Promise<Process> {
  const port = await freePort();
  const database = new URL(databaseUrl);
  const settings = path.join(stage.folder, 'pgbouncer.ini');
  fs.chmodSync(stage.folder, 0o755);
  fs.writeFileSync(
    settings,
    `[databases]\ntenantry = host=127.0.0.1 port=${database.port} user=${database.username}\n` +
      `[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = any\n` +
      // As docs/deployment.md advises.
      'pool_mode = transaction\nquery_wait_timeout = 2\nserver_login_retry = 1\n',
  );
  return service(stage, port, () => stage.launch(program('pgbouncer', 'pgbouncer'), [settings], unprivileged()));
}

/** deploy/nginx.conf itself, with other addresses and without TLS. */
export async function startNginx(stage: Stage, instancePorts: number[]): Promise<Service> {
  const port = await freePort();
  const { folder } = stage;
  const site = fs
    .readFileSync('deploy/nginx.conf', 'utf8')
    .replace(/tenantry-(\d):3000/g, (_, number: string) => `127.0.0.1:${instancePorts[Number(number) - 1]}`)
    .replace('443 ssl', `127.0.0.1:${port}`)
    .replace(/ssl_certificate.*/g, '')
    .replace('/var/log/nginx', folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((kind) => `${kind}_temp_path ${folder}/${kind};`)
    .join(' ');
  fs.writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; master_process off; pid ${folder}/nginx.pid; events {} http { access_log off; ${temporary}\n${site}}`,
  );
  const args = ['-e', 'stderr', '-c', `${folder}/nginx.conf`];
  execFileSync(program('nginx', 'nginx-light'), ['-tq', ...args]);
  return service(stage, port, () => stage.launch(program('nginx', 'nginx-light'), args));
}
