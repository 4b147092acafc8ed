// Runs the official MCP conformance suite against the built server. The arguments are the suite's command:
// see docs/conformance.md. The suite cannot send a token, so a proxy on the loopback address adds one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { agentOf } from './harness/agents';
import { prepareEmbeddedTemplate } from './harness/data-folder';
import { ServerProcess } from './harness/server-process';

const IN_BOTH = ['tools-list', 'resources-list', 'prompts-list', 'dns-rebinding-protection'];

/** The other scenarios call the suite's own fixture tools, prompts or resources, or test sessions or extensions. */
const SCENARIOS = {
  '2025-11-25': [...IN_BOTH, 'server-initialize', 'ping', 'logging-set-level'],
  '2026-07-28': [
    ...IN_BOTH,
    'caching',
    'http-header-validation',
    'server-sse-multiple-streams',
    'sep-2164-resource-not-found',
  ],
};

const [command = 'conformance', ...commandArguments] = process.argv.slice(2);
await prepareEmbeddedTemplate();
const server = await ServerProcess.start();
const proxy = createServer();
try {
  const { token } = await agentOf(server, await server.signUp());
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const proxyUrl = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  proxy.on('request', (incoming, outgoing) => {
    const headers = { ...incoming.headers, authorization: `Bearer ${token}` };
    // The proxy stands in for the server, so its origin stands for the server's. Any other is passed on as it is.
    if (headers.origin === proxyUrl) headers.origin = server.url;
    const onward = request(`${server.url}/mcp`, { method: incoming.method, headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  });

  for (const [version, scenarios] of Object.entries(SCENARIOS)) {
    for (const scenario of scenarios) {
      const options = ['server', '--url', `${proxyUrl}/mcp`, '--scenario', scenario, '--spec-version', version];
      const [code] = await once(spawn(command, [...commandArguments, ...options], { stdio: 'inherit' }), 'close');
      console.log(`${code === 0 ? 'PASSED' : 'FAILED'} ${version} ${scenario}`);
      if (code !== 0) process.exitCode = 1;
    }
  }
} finally {
  proxy.close();
  await server.remove();
}
