import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tgz, zip } from '../../../support/archives';
import { bundleJar } from '../../../support/framework';
import { world } from './world';

function packed(name: string) {
  const folder = join(import.meta.dirname, '../../../../node_modules', name);
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && /\.([cm]?js|json)$/.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));
  return zip(Object.fromEntries(files.map((file) => [relative(folder, file), readFileSync(file)])), 0);
}

async function run(libraries: string[], ...apps: [dependencies: Record<string, string>, code: string][]) {
  const { install } = await world();
  for (const name of libraries) await install(packed(name));
  const results = [];
  for (const [dependencies, code] of apps) {
    const app = await install(tgz({ name: `app${results.length}`, dependencies }, { 'index.js': code }));
    results.push(await (await app.loadModule('./index.js')).default);
  }
  return results;
}

describe('real npm packages', () => {
  it.each<[string, string, unknown]>([
    ['ms', `import ms from 'ms'; export default [ms('2h'), ms(60000)]`, [7_200_000, '1m']],
    [
      'semver',
      `import { satisfies } from 'semver'; import gt from 'semver/functions/gt';
      export default [satisfies('1.2.3', '^1'), gt('1.0.0', '2.0.0')]`,
      [true, false],
    ],
    [
      'lodash-es',
      `import { groupBy, cloneDeep, debounce } from 'lodash-es';
      export default new Promise((done) => debounce(done, 1)(cloneDeep(groupBy([1.1, 1.2, 2], Math.floor))))`,
      { 1: [1.1, 1.2], 2: [2] },
    ],
    [
      'zod',
      `import { z } from 'zod'; import * as v4 from 'zod/v4';
      const schema = z.object({ url: z.url(), n: z.number().default(1) });
      export default [schema.parse({ url: 'http://h/' }), schema.safeParse({}).error instanceof v4.ZodError]`,
      [{ url: 'http://h/', n: 1 }, true],
    ],
    ['zod', `module.exports = require('zod').string().safeParse(1).error.issues[0].code`, 'invalid_type'],
  ])('%s works', async (name, code, expected) => {
    expect(await run([name], [{ [name]: '*' }, code])).toEqual([expected]);
  });

  it("lets a bundle export a library's objects for a third to use", async () => {
    const { install } = await world();
    await install(packed('zod'));
    const source = `import { z } from 'zod'; export const User = z.object({ name: z.string().min(1), tags: z.array(z.enum(['a'])).optional() })`;
    await install(
      bundleJar('schemas', { 'Export-Package': 'schemas', 'Import-Package': 'zod' }, { 'schemas/index.js': source }),
    );
    const code = `import { User } from 'schemas'; import { z } from 'zod';
      export default [User.parse({ name: 'a' }), User.safeParse({}).success, User.extend({ n: z.number() }).shape.n.parse(1),
        z.array(User).parse([{ name: 'b', tags: ['a'] }]), User.shape.name.safeParse('').success, z.toJSONSchema(User).required]`;
    const app = await install(bundleJar('app', { 'Import-Package': 'schemas,zod' }, { 'index.js': code }));
    expect((await app.loadModule('./index.js')).default).toEqual([
      { name: 'a' },
      false,
      1,
      [{ name: 'b', tags: ['a'] }],
      false,
      ['name'],
    ]);
  });

  it('runs two versions of one side by side', async () => {
    const major = (name: string) =>
      `module.exports = require('${name}').major(require('${name}/package.json').version)`;
    const majors = await run(
      ['semver', 'semver-6'],
      [{ semver: '^6' }, major('semver')],
      [{ semver: '^7' }, major('semver')],
      [{ old: 'npm:semver@6' }, major('old')],
    );
    expect(majors).toEqual([6, 7, 6]);
  });
});
