// Next serves the pages and the route handlers, and reloads them on change. Jobs, mail and mocks need a restart.
import fs from 'node:fs';
import { buildServer } from './steps/build-server';
import { generate } from './steps/generate';
import { findRouteFiles } from './steps/route-files';

await buildServer();
// So that a new file of contracts shows in /docs/api.
fs.watch('lib/contracts', () => void generate().catch(console.error));
// Only now, because these import what the build generates.
const { exitAfter } = await import('@/lib/server/start/exit-after');

await exitAfter(async () => {
  if (process.argv.includes('--mock')) return (await import('./steps/serve-mocks')).serveMocks();

  const { createDispatcher } = await import('@/lib/server/http/dispatcher');
  const { configFromEnvironment } = await import('@/lib/server/start/environment');
  const { serve } = await import('@/lib/server/start/serve');
  return serve({
    root: process.cwd(),
    config: configFromEnvironment(),
    development: true,
    dispatch: (method, pathname) => createDispatcher(findRouteFiles())(method, pathname),
  });
});
