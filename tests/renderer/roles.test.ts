import { expect, test } from 'vitest';
import { loadRoles, refusalOf } from '../../src/renderer/state/roles';

test('the console offers actions by the roles that the contract declares, and none before it knows them', async () => {
  const operator = { signInRequired: true, user: 'ada', role: 'operator' } as const;
  expect(refusalOf('bundles.start', operator)).toContain('not known yet');
  expect(refusalOf('examples.load', { ...operator, role: 'admin' })).toBeUndefined();

  await loadRoles();
  expect(refusalOf('examples.load', operator)).toBe('This needs the role admin. Yours is operator.');
  expect(refusalOf('bundles.start', operator)).toBeUndefined();
  expect(refusalOf('bundles.start', { ...operator, role: 'viewer' })).toContain('needs the role operator');
});
