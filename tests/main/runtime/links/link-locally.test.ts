import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import type { EndpointBoard } from '../../../../src/contract/endpoints';
import { linkLocally } from '../../../../src/main/runtime/links/link-locally';
import { Supervisor } from '../../../../src/main/runtime/supervisor/supervisor';
import { temporaryFolder } from '../../../support/framework';
import { EXPORTER, IMPORTER } from './bundles';

function supervise(folder: string, name: string) {
  const supervisor = new Supervisor({ storage: join(folder, name) });
  onTestFinished(() => supervisor.stop());
  const call = (procedure: string, input = {}) =>
    supervisor.call(procedure, input, { transport: 'local', connection: 'test' });
  const sh = async (...lines: string[]) => {
    let text = '';
    for (const line of lines) ({ text } = (await call('shell.run', { line, cwd: folder })) as { text: string });
    return text;
  };
  return { supervisor, sh, board: () => call('endpoints.list') as Promise<EndpointBoard> };
}

it('keeps two supervisors linked across restarts, until it is told to stop', { timeout: 90_000 }, async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'boiler.jar'), EXPORTER);
  writeFileSync(join(folder, 'panel.jar'), IMPORTER);
  const [plant, office] = [supervise(folder, 'plant'), supervise(folder, 'office')];
  const unlink = linkLocally(plant.supervisor, office.supervisor);
  await Promise.all([plant.supervisor.start(), office.supervisor.start()]);
  await plant.sh('install boiler.jar', 'grant acme.boiler Endpoint * export', 'start acme.boiler');
  await office.sh('install panel.jar', 'grant acme.panel Endpoint * import', 'start acme.panel');
  const sees = (board: object) => expect.poll(office.board, { timeout: 20_000 }).toMatchObject(board);
  const linked = { links: [{ name: 'local:plant', state: 'connected' }], endpoints: [{ link: 'local:plant' }] };

  await sees(linked);
  await office.sh('event send call method=read');
  await expect.poll(() => office.sh('log'), { timeout: 20_000 }).toContain('got 71 C 0 7');

  await plant.supervisor.stop();
  await sees({ links: [{ state: 'down', reason: "The peer's runtime has stopped." }], endpoints: [] });
  await plant.supervisor.start();
  await sees(linked);
  await office.supervisor.restart();
  await sees(linked);

  unlink();
  await sees({ links: [], endpoints: [] });
  expect((await plant.board()).links).toEqual([]);
  expect(() => linkLocally(plant.supervisor, plant.supervisor)).toThrow('itself');
});
