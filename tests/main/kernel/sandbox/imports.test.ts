import { describe, expect, it } from 'vitest';
import { ModuleNotFoundException } from '../../../../src';
import { type Files, jar, tgz } from '../../../support/archives';
import { world } from './world';

const says = (text: string) => `export default '${text}'`;
const bundle = (name: string, headers: Record<string, string>, files: Files = {}) =>
  jar({ 'Bundle-SymbolicName': name, ...headers }, files);

const GREETER = bundle(
  'greeter',
  { 'Export-Package': 'com.acme.greeter,com.acme.other;module:=dist/other.mjs,com.acme.java' },
  {
    'com/acme/greeter/index.js': `export { default } from 'com.acme.greeter.impl'`,
    'com/acme/greeter/extra.js': says('extra'),
    'com/acme/greeter/impl/index.js': says('hello'),
    'com/acme/java/A.class': '',
    'dist/other.mjs': says('other'),
    'secret.js': says('secret'),
  },
);
const MAPPED = tgz(
  {
    name: '@acme/mapped',
    version: '1.0.0',
    type: 'module',
    exports: {
      '.': { node: './hidden.js', import: './main.js', require: './main.cjs' },
      './parts/*': './lib/*.js',
      './parts/closed': null,
      './node-only': { node: './lib/a.js' },
    },
    imports: { '#own': { default: './lib/a.js' }, '#path': 'node:path' },
    browser: { net: false },
  },
  {
    'main.js': `import a from '#own'; import { sep } from '#path'; import b from '@acme/mapped/parts/a';
      import inner from 'inner'; import 'net'; export default a + sep + b + inner`,
    'main.cjs': `module.exports = 'required'`,
    'lib/a.js': says('a'),
    'lib/closed.js': says('closed'),
    'hidden.js': says('hidden'),
    'node_modules/inner/package.json': '{}',
    'node_modules/inner/index.js': `module.exports = '!'`,
  },
);
const IMPORTS = 'com.acme.greeter,com.acme.other,com.acme.java,@acme/mapped,com.acme.absent;resolution:=optional';

async function importer(headers: Record<string, string>, files: Files = {}) {
  const { install } = await world();
  await install(GREETER);
  await install(MAPPED);
  return install(bundle('app', headers, files));
}

describe('imports', () => {
  it.each([
    ['com.acme.greeter', 'hello'],
    ['com.acme.greeter/extra.js', 'extra'],
    ['com.acme.other', 'other'],
    ['@acme/mapped', 'a/a!'],
    ['@acme/mapped/parts/a', 'a'],
    ['@acme/mapped/node-only', 'a'],
    ['./requires.cjs', 'required'],
  ])('finds %s', async (specifier, expected) => {
    const files = {
      'requires.cjs': `module.exports = require('@acme/mapped')`,
      'com/acme/greeter/index.js': says('own'),
    };
    const app = await importer({ 'Import-Package': IMPORTS }, files);
    expect((await app.loadModule(specifier)).default).toBe(expected);
  });

  it.each([
    ['com.acme.greeter.impl', 'Add com.acme.greeter.impl to the Import-Package header'],
    ['com.acme.absent', 'Install a bundle that exports com.acme.absent'],
    ['com.acme.java', 'no JavaScript module'],
    ['com.acme.greeter/impl/index.js', 'but not impl/index.js'],
    ['com.acme.greeter/../../../secret.js', 'but not'],
    ['com.acme.greeter/own.js', 'but not own.js'],
    ['@acme/mapped/hidden.js', 'but not hidden.js'],
    ['@acme/mapped/parts/closed', 'but not parts/closed'],
    ['@acme/mapped/parts/../hidden', 'but not'],
    ['../greeter/secret.js', 'leads outside the bundle'],
    ['./gone.js', 'has no file gone.js'],
    ['data:text/javascript,1', 'neither a package nor a path'],
    ['#own', 'package.json does not define it'],
  ])('refuses %s', async (specifier, words) => {
    const app = await importer({ 'Import-Package': IMPORTS }, { 'com/acme/greeter/own.js': says('own') });
    const error = await app.loadModule(specifier).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ModuleNotFoundException);
    expect(`${error.message} ${error.remedy}`).toContain(words);
  });

  it.each<Record<string, string>>([{ 'Require-Bundle': 'greeter' }, { 'DynamicImport-Package': 'com.acme.*' }])(
    'follows %j',
    async (headers) => {
      expect((await (await importer(headers)).loadModule('com.acme.greeter')).default).toBe('hello');
    },
  );

  it("joins a fragment's files, imports and exports to its host's", async () => {
    const { install, load } = await world();
    await install(GREETER);
    await install(bundle('host', {}, { 'host.js': says('host') }));
    const headers = { 'Fragment-Host': 'host', 'Export-Package': 'added', 'Import-Package': 'com.acme.greeter' };
    const code = `import a from '../host.js'; import b from 'com.acme.greeter'; export default [a, b]`;
    await install(bundle('fragment', headers, { 'added/index.js': code }));
    const app = await load({ 'index.js': `export { default } from 'added'` }, { 'Import-Package': 'added' });
    expect(app.default).toEqual(['host', 'hello']);
  });

  it('runs a module once for all its importers, with globals of its own bundle', async () => {
    const { install, load } = await world();
    await install(
      tgz({ name: 'counter' }, { 'index.js': 'export let n = 0; export const next = () => (globalThis.mark = ++n)' }),
    );
    const user = () =>
      load(
        { 'index.js': `import { n, next } from 'counter'; next(); export default () => [n, globalThis.mark]` },
        { 'Import-Package': 'counter' },
      );
    const first = (await user()).default as () => unknown;
    await user();
    expect(first()).toEqual([2, undefined]);
  });
});
