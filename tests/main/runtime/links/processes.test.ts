import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import type { EndpointBoard } from '../../../../src/contract/endpoints';
import { serve } from '../../../support/cli';
import { temporaryFolder } from '../../../support/framework';
import { EXPORTER, IMPORTER } from './bundles';

const PATIENCE = { timeout: 30_000 };

async function start(folder: string, name: string) {
  const served = await serve({ storage: join(folder, name) });
  onTestFinished(async () => void (await served.stop('SIGKILL')));
  const sh = async (...lines: string[]) => {
    let text = '';
    for (const line of lines) ({ text } = (await served.call('shell.run', { line, cwd: folder })) as { text: string });
    return text;
  };
  const board = () => served.call('endpoints.list') as Promise<EndpointBoard>;
  return {
    ...served,
    sh,
    board,
    sees: (expected: object) => expect.poll(board, PATIENCE).toMatchObject(expected),
    logs: (text: string) => expect.poll(() => sh('log'), PATIENCE).toContain(text),
  };
}

/** The HTTP status with which a server answers the opening of a WebSocket. */
function statusOf(url: string, token: string, headers = {}) {
  const socket = new WebSocket(url, { headers: { authorization: `Bearer ${token}`, ...headers } });
  return new Promise((resolve) => {
    socket.on('error', resolve).on('open', () => resolve(101));
    socket.on('unexpected-response', (_, response) => resolve(response.statusCode));
  }).finally(() => socket.terminate());
}

const bytesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => readFileSync(join(folder, name), 'latin1'))
    .join();

it(
  'calls a service in another process, is denied without permission, and recovers from a kill',
  { timeout: 180_000 },
  async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'boiler.jar'), EXPORTER);
    writeFileSync(join(folder, 'panel.jar'), IMPORTER);
    let [plant, office] = await Promise.all([start(folder, 'plant'), start(folder, 'office')]);
    await plant.sh('install boiler.jar', 'start acme.boiler');
    await office.sh('install panel.jar', 'start acme.panel');
    const [invitation] = (await plant.sh('link invite office')).split('\n') as [string];
    const [address, credential] = invitation.split('#') as [string, string];
    expect(await office.sh(`link add plant ${invitation}`)).toBe('The link plant is connected.');

    // Neither side has a grant yet. The grants that the denials offer must outlast a restart.
    await plant.sees({ endpoints: [{ state: 'denied', reason: expect.stringContaining('EndpointPermission') }] });
    expect((await office.board()).endpoints).toEqual([]);
    await plant.sh('grant 1');
    await office.sees({ endpoints: [{ direction: 'import', link: 'plant', methods: ['hang', 'read'] }] });
    await office.sh('event send call method=read');
    await office.logs('SecurityException: acme.panel');
    expect(await office.sh('endpoints')).toMatch(/import +acme.Boiler +plant +denied +1 +1/);
    await office.sh('grant 1', 'event send call method=read');
    await office.logs('got 71 C 0 7');
    await plant.sees({ endpoints: [{ state: 'active', traffic: [{ link: 'office', calls: 1, errors: 0 }] }] });

    // Each secret opens its own door only.
    expect(await statusOf(address, plant.token)).toBe(401);
    expect(await statusOf(address, `link_${'x'.repeat(43)}`)).toBe(401);
    expect(await statusOf(address, credential)).toBe(409);
    expect(await statusOf(address, credential, { origin: 'http://localhost:1' })).toBe(403);
    expect(await statusOf(address, credential, { host: 'plant.invalid' })).toBe(403);
    expect(await statusOf(address.replace('/link', '/ws'), credential)).toBe(401);
    const headers = { authorization: `Bearer ${credential}` };
    expect((await fetch(`${plant.origin}/api/bundles.list`, { method: 'POST', headers })).status).toBe(401);

    await office.sh('event send call method=hang');
    await plant.logs('hanging');
    await plant.stop('SIGKILL');
    await office.logs('ServiceException: The link plant is down.');
    await office.sees({
      links: [{ state: 'down', dropped: { reason: expect.stringContaining('connection') } }],
      endpoints: [],
    });

    plant = await start(folder, 'plant');
    await office.sees({ links: [{ state: 'connected' }], endpoints: [{ state: 'active' }] });
    await office.stop();
    await plant.sees({ links: [{ state: 'down', reason: "The peer's runtime has stopped." }] });
    office = await start(folder, 'office');
    await office.sees({ endpoints: [{ state: 'active' }] });
    await office.sh('log clear', 'event send call method=read');
    await office.logs('got 71 C 0 7');

    for (const line of ['log', 'audit', 'link list'])
      expect((await office.sh(line)) + (await plant.sh(line))).not.toContain(credential);
    await plant.stop();
    expect(bytesIn(plant.storage)).not.toContain(credential);

    // With its port taken, the exporter moves, and says so.
    const squatter = createServer((socket) => socket.destroy()).listen(Number(new URL(address).port), '127.0.0.1');
    await once(squatter, 'listening');
    plant = await start(folder, 'plant');
    squatter.close();
    expect(await plant.sh('link list')).toContain(`The invitation names ${address}, but this runtime is at`);
    const moved = `${plant.origin.replace('http', 'ws')}/link#${credential}`;
    expect(await office.sh(`link add plant ${moved}`)).toContain('is connected');

    await plant.sh('link revoke office');
    await office.sees({
      links: [
        {
          state: 'down',
          reason: expect.stringContaining('revoked'),
          dropped: { reason: 'The peer has revoked the invitation.' },
        },
      ],
      endpoints: [],
    });
    expect(await statusOf(moved.split('#')[0]!, credential)).toBe(401);
    expect((await plant.stop()).stderr).toContain('is taken');
  },
);
