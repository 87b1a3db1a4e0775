import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readInvitation } from '../../../../src/main/runtime/links/invitation';
import { readInvitedPort } from '../../../../src/main/runtime/links/invited-port';
import { bundleJar } from '../../../support/framework';
import { startRuntime } from '../../../support/runtime';
import { EXPORTER } from './bundles';

const CREDENTIAL = `link_${'k'.repeat(43)}`;

describe('an invitation', () => {
  it('is read with white space around it, and over TLS from anywhere', () => {
    expect(readInvitation(` ws://localhost:9/link#${CREDENTIAL}\r\n`)).toEqual({
      address: 'ws://localhost:9/link',
      credential: CREDENTIAL,
    });
    expect(readInvitation(`wss://me:pw@plant.invalid/a/link#${CREDENTIAL}`).address).toBe('wss://plant.invalid/a/link');
  });

  it.each([
    ['plant', 'no invitation'],
    ['http://127.0.0.1:9/?token=abc', "console's URL"],
    ['ws://127.0.0.1:9/link', 'missing or cut short'],
    [`ws://127.0.0.1:9/link#${CREDENTIAL.slice(0, -1)}`, 'missing or cut short'],
    [`ws://plant.invalid/link#${CREDENTIAL}`, 'in the clear'],
  ])('is not %s', (text, problem) => expect(() => readInvitation(text)).toThrow(problem));
});

describe("a runtime's links", () => {
  it('are named, last across a restart, and keep their credential to themselves', async () => {
    const app = await startRuntime({ origin: 'http://127.0.0.1:4711' });
    await app.call('endpoints.watch', {});
    const { invitation } = await app.call('links.invite', { name: 'office' });
    expect(invitation).toMatch(/^ws:\/\/127.0.0.1:4711\/link#link_/);
    expect(readInvitedPort(app.storage)).toBe(4711);
    expect(
      app.events.find(
        ({ name, payload }) => name === 'endpoints.changed' && JSON.stringify(payload).includes('office'),
      ),
    ).toBeDefined();

    await expect(app.sh('link invite office')).rejects.toThrow('already');
    await expect(app.sh('link invite local:a')).rejects.toThrow('no name');
    await expect(app.sh(`link add ${invitation} me`)).rejects.toThrow('no name');
    await expect(app.sh(`link add me ${invitation}`)).rejects.toThrow('own invitation');
    await expect(app.sh('link remove office')).rejects.toThrow('another kind');
    await expect(app.sh('link revoke plant')).rejects.toThrow('no link');

    await app.restart();
    expect((await app.sh('link list')).text).toMatch(/office +invited +waiting +ws:/);
    expect(JSON.stringify([app.events, await app.sh('audit'), await app.sh('log')])).not.toContain(
      invitation.split('#')[1],
    );
    await app.sh('link revoke office');
    expect(existsSync(join(app.storage, 'link.port'))).toBe(false);
    await app.restart();
    expect((await app.sh('link list')).json).toEqual([]);
  });

  it('keep a credential out of complaints and the history, and are worded for the audit', async () => {
    const app = await startRuntime();
    const url = `ws://localhost:9/link#${CREDENTIAL}`;
    for (const line of [`link add my plant ${url}`, `link ${url}`]) {
      await expect(app.sh(line)).rejects.toSatisfy((error: Error) => !error.message.includes('kkk'));
      expect((await app.call('shell.mask', { line })).line).not.toContain('kkk');
    }
    await expect(app.sh('link add plant plant')).rejects.toThrow('no invitation');
    expect((await app.sh('audit')).text).toContain('Link to the runtime plant');
  });

  it('cannot be invited without a server', async () => {
    const app = await startRuntime();
    await expect(app.sh('link invite office')).rejects.toThrow('no server');
  });
});

it('tells Event Admin of an export, and only subscribers that may read the endpoint hear it', async () => {
  const app = await startRuntime();
  const source = `export const start = (context) => void context.registerService('org.osgi.service.event.EventHandler',
    { handleEvent: (event) => console.log('heard ' + event.getProperty('event').endpoint.getInterfaces()) },
    { 'event.topics': 'org/osgi/service/remoteserviceadmin/EXPORT_REGISTRATION' });`;
  for (const name of ['granted', 'nosy', 'blind'])
    app.write(`${name}.jar`, bundleJar(name, { 'Bundle-Activator': 'a.js' }, { 'a.js': source }));
  app.write('boiler.jar', EXPORTER);
  await app.sh('install --start nosy.jar blind.jar granted.jar boiler.jar');
  await app.sh('grant granted Topic org/osgi/service/remoteserviceadmin/* subscribe');
  await app.sh('grant blind Topic org/osgi/service/remoteserviceadmin/* subscribe');
  await app.sh(
    `policy add 'deny { [org.osgi.service.condpermadmin.BundleLocationCondition "*/blind.jar"] (org.osgi.service.remoteserviceadmin.EndpointPermission "*" "read") }'`,
  );
  await app.sh('grant granted Endpoint * read');
  await app.sh('grant acme.boiler Endpoint * export');
  const heard = async () => (await app.sh('log')).text.match(/\w+: heard .*/g);
  await expect.poll(heard, { timeout: 10_000 }).toEqual(['granted: heard acme.Boiler']);
});
