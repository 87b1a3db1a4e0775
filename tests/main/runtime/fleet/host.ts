// A real host, with its server and threads. Build first.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { LinkClient } from '../../../../src/contract/transport/link-client';
import { dialServer } from '../../../../src/main/server/attach';
import { type Host, openHost } from '../../../../src/main/server/host';
import { jar } from '../../../support/archives';
import { temporaryFolder } from '../../../support/framework';

export const until = <T>(read: () => T) => expect.poll(read, { timeout: 30_000 });

export async function startHost() {
  const folder = temporaryFolder();
  const storage = join(folder, 'storage');
  const clients: LinkClient[] = [];
  let host: Host;
  async function open(safe?: boolean) {
    // On a busy machine, the watchdog would otherwise come before the memory limit.
    host = await openHost({ storage, safe, watchdogMs: 120_000 }, 0);
    await host.supervisor.start();
  }
  async function close() {
    for (const client of clients.splice(0)) client.close();
    await host.close();
  }
  function connect(runtime?: string, session?: string) {
    const client = new LinkClient(dialServer({ ...host.address, runtime }));
    client.present(session);
    clients.push(client);
    return client;
  }
  const sh = async (line: string, runtime?: string, session?: string) =>
    (await connect(runtime, session).call('shell.run', { line, cwd: folder })).text;
  await open();
  onTestFinished(close);
  return {
    folder,
    storage,
    connect,
    sh,
    post: (path: string, session?: string) =>
      fetch(host.address.origin + path, {
        method: 'POST',
        headers: { authorization: `Bearer ${host.address.token}`, ...(session && { 'mortise-session': session }) },
      }),
    reopen: (safe?: boolean) => close().then(() => open(safe)),
    states: () => Object.fromEntries(host.fleet.rows().map(({ name, state }) => [name, state])),
    bundles: async (runtime?: string) =>
      (await connect(runtime).call('bundles.list', {})).slice(1).map(({ label, state }) => `${label} ${state}`),
    /** Installs a bundle whose activator has this body. */
    async install(name: string, runtime?: string, body = '') {
      const files = { 'activator.js': `export function start(context) { ${body} }` };
      writeFileSync(
        join(folder, `${name}.jar`),
        jar({ 'Bundle-SymbolicName': name, 'Bundle-Activator': 'activator.js' }, files),
      );
      await sh(`install ${name}.jar`, runtime);
      await sh(`start ${name}`, runtime);
    },
  };
}
