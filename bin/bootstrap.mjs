// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tenantry needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

// npm would link the command to a clone that it then deletes, minutes from now: https://github.com/npm/cli/issues/4148
const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global: global, npm_config_install_links: copies } = process.env;
if (fromGit && global === 'true' && copies !== 'true') {
  console.error(
    'npm cannot install this globally from a git URL. Run `npm pack <URL>`, then install the file that it writes.',
  );
  process.exit(1);
}

process.env.NEXT_TELEMETRY_DISABLED = '1';
process.env.CHECKPOINT_DISABLE = '1';

/** Installs dependencies unless those of this lock file are there. */
export function install() {
  const stamp = path.join(root, 'node_modules/.tenantry-installed');
  const wanted = createHash('sha256')
    .update(fs.readFileSync(path.join(root, 'package-lock.json')))
    .digest('hex');
  const installed = fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted;
  // `prepare` also runs at the end of `npm install`, which has just done this work.
  const justInstalled =
    process.env.npm_lifecycle_event === 'prepare' && fs.existsSync(path.join(root, 'node_modules/tsx'));
  if (installed) return;
  if (!justInstalled) {
    console.error('Installing dependencies…');
    // The last two flags undo what `npm install --global` and `npm pack --dry-run` hand down.
    const command =
      'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error --global=false --dry-run=false';
    const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
    if (status !== 0) process.exit(1);
  }
  fs.writeFileSync(stamp, wanted);
}

/** Runs scripts/<name>.ts to its end, and exits if it fails. */
export function runScript(name, args = []) {
  install();
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', `scripts/${name}.ts`, ...args], {
    cwd: root,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
