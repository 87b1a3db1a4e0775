import { expect, test } from 'vitest';
import { type ProcedureName, procedures } from '../../src/contract';
import { NEEDED_ROLES, refusalOf } from '../../src/renderer/state/roles';

test('the console offers actions by the roles that the contract declares', () => {
  const names = Object.keys(NEEDED_ROLES) as ProcedureName[];
  expect(NEEDED_ROLES).toEqual(Object.fromEntries(names.map((name) => [name, procedures[name].role])));
});

test('a refusal names both roles, and a higher role meets none', () => {
  const operator = { signInRequired: true, user: 'ada', role: 'operator' } as const;
  expect(refusalOf('examples.load', operator)).toBe('This needs the role admin. Yours is operator.');
  expect(refusalOf('bundles.start', operator)).toBeUndefined();
  expect(refusalOf('bundles.start', { ...operator, role: 'admin' })).toBeUndefined();
});
