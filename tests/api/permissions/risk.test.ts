import { expect, it } from 'vitest';
import { describePermission, PermissionInfo } from '../../../src/api';
import { defaultRows } from '../../../src/main/kernel/security/default-policy';

const SERVICE = 'org.osgi.framework.ServicePermission';
const riskOf = (type: string, name: string, actions: string) =>
  describePermission(new PermissionInfo(type, name, actions)).risk;

/** The name, one within it, each wildcard above it, and filters that match it. */
function overlapping({ type, name }: PermissionInfo, action: string): string[] {
  const above = [...name.matchAll(/[./]/g)].map(({ index }) => `${name.slice(0, index + 1)}*`);
  const names = [name, name.replace('*', 'Inner'), '*', ...above];
  if (type !== SERVICE || action !== 'get') return names;
  const filters = names.flatMap((one) => [`(objectClass=${one})`, `(|(objectclass=acme.A)(OBJECTCLASS=${one}))`]);
  return [...names, ...filters, '(!(objectClass=acme.A))', '(objectClass=*Admin)', '(id=0)'];
}

it('rates nothing below high that overlaps a deny row of the default policy', () => {
  const asked = defaultRows()
    .flatMap(({ decision, permissions }) => (decision === 'deny' ? permissions : []))
    .flatMap((denied) =>
      denied.actions
        .split(',')
        .flatMap((action) => overlapping(denied, action).map((name) => new PermissionInfo(denied.type, name, action))),
    );
  expect(asked.length).toBeGreaterThan(100);
  expect(asked.filter((info) => !/high|critical/.test(describePermission(info).risk)).map(String)).toEqual([]);
});

it.each([
  [SERVICE, 'org.osgi.service.log.*', 'get', 'low'],
  [SERVICE, 'org.osgi.service.cm.ManagedService', 'register', 'low'],
  [SERVICE, '(&(objectClass=acme.*)(floor=1))', 'get', 'medium'],
  ['org.osgi.service.event.TopicPermission', 'org/osgi/framework/*', 'subscribe', 'low'],
  ['org.osgi.service.event.TopicPermission', 'org/acme/*', 'publish', 'low'],
])('does not overrate %s %s %s', (type, name, actions, risk) => {
  expect(riskOf(type, name, actions)).toBe(risk);
});

it.each([
  [
    'critical',
    '* (name=*) (name=*.*) (location=file:*) (id>=1) (!(name=a)) (|(name=a)(id=*)) (signer=-) (id=0) (name=m*)',
  ],
  ['high', '(name=acme.*) (id=7) (location=file:/opt/*) (&(name=*)(location=upload:a.jar)) (|(name=a)(name=b))'],
])('rates the lifecycle of bundles as %s by how far the filter reaches', (risk, names) => {
  const others = names
    .split(' ')
    .filter((name) => riskOf('org.osgi.framework.AdminPermission', name, 'lifecycle') !== risk);
  expect(others).toEqual([]);
});
