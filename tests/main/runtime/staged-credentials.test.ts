import { expect, test } from 'vitest';
import { jar } from '../../support/archives';
import { startRuntime } from '../../support/runtime';

const ASKS = `(org.osgi.framework.PackagePermission "*" "import")
(java.io.FilePermission "/data/-" "read,write")
(java.net.SocketPermission "*.example.com:443" "connect")
(org.osgi.framework.AdminPermission "(name=acme.*)" "execute")
(org.osgi.framework.ServicePermission "(objectClass=acme.*)" "get")
(java.lang.RuntimePermission "exitVM")`;

test('a staged bundle tells what the policy would grant it in each place, and the rest can be granted', async () => {
  const { call } = await startRuntime();
  const bytes = jar({ 'Bundle-SymbolicName': 'a' }, { 'OSGI-INF/permissions.perm': ASKS });
  const stage = async () => (await call('staging.add', { kind: 'file', name: 'a.jar', bytes }))[0];
  const granted = ({ permissions }) => permissions.map((permission) => permission.granted);

  const { id, bundle } = await stage();
  const fresh = granted(bundle.credentials);
  expect(fresh).toEqual([true, false, false, false, true, false]);
  const [{ bundleId }] = await call('staging.commit', { items: [{ id }], start: false });
  await call('policy.grant', { bundleId, permissions: bundle.credentials.permissions.slice(0, 5) });

  const again = (await stage()).bundle;
  expect(granted(again.credentials)).toEqual(fresh);
  expect(again.elsewhere).toEqual([
    { updates: bundleId, granted: [true, true, true, true, true, false] },
    { region: expect.any(String), granted: fresh },
  ]);
});
