import { expect, it } from 'vitest';
import { TopicPermission } from '../../../../src';
import { world } from './world';

it("keeps the administrative services' events from bundles, since they carry wires, roles and values", async () => {
  const f = await world();
  const bundle = await f.install('a');
  const topics = [
    'wireadmin/WireAdminEvent/WIRE_CREATED',
    'useradmin/UserAdmin/ROLE_CHANGED',
    'monitor/MonitorEvent',
    'remoteserviceadmin/IMPORT_ERROR',
    'cm/ConfigurationEvent/CM_UPDATED',
  ];
  expect(
    topics.map((topic) => bundle.hasPermission(new TopicPermission(`org/osgi/service/${topic}`, 'subscribe'))),
  ).toEqual([false, false, false, false, true]);
});
