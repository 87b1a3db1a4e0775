import { cpSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { packBundle } from '../../../src/main/authoring/pack';
import { startBundle, type StartBundleOptions } from '../../../src/main/authoring/testing';
import { MANIFEST_PATH, parseManifest } from '../../../src/main/kernel/module/manifest';
import { describeFailure } from '../../../src/main/runtime/failures';
import { type Files, manifest, writeFolder } from '../../support/archives';
import { temporaryFolder } from '../../support/framework';

const folderOf = (files: Files) => writeFolder(join(temporaryFolder(), 'my bündle #1'), files);
const project = (files: Files, json: object = {}, osgi: object = {}) =>
  folderOf({
    'package.json': JSON.stringify({
      name: 'app',
      version: '1.0.0',
      osgi: { 'Bundle-Activator': 'src/activator.ts', ...osgi },
      ...json,
    }),
    ...files,
  });
const installed = (folder: string, json: object, files: Files) =>
  Object.fromEntries(
    Object.entries({ 'package.json': JSON.stringify(json), ...files }).map(([path, data]) => [
      `${folder}/${path}`,
      data,
    ]),
  );

async function open(folder: string) {
  const packed = await packBundle(folder);
  const entries = unzipSync(packed.bytes);
  return {
    ...packed,
    paths: Object.keys(entries),
    headers: parseManifest(entries[MANIFEST_PATH]!).main.toJSON(),
    said: packed.warnings.map(({ file, line, message }) => `${file}:${line ?? ''} ${message}`),
  };
}

async function logOf(folder: string, options?: StartBundleOptions) {
  const running = await startBundle(folder, options);
  onTestFinished(running.stop);
  return running.log;
}

describe('a TypeScript project', () => {
  it("holds modules and resources but no tool's files, and the same bytes from anywhere", async () => {
    const folder = project({
      'src/activator.ts': `
        import limits from '../data/limits.json';
        import { Kind } from './parts/index.ts';
        import legacy from './legacy.cts';
        import { plain } from './plain.js';
        export const start = (context: any) =>
          console.log(limits.max, Kind.B, legacy, plain, context.getBundle().getEntry('words.txt').text());`,
      'src/parts/index.ts': 'export enum Kind { A, B }',
      'src/legacy.cts': 'module.exports = require("./parts").Kind.A as number;',
      'src/plain.js': 'export const plain = "plain";',
      'src/words.txt': 'words',
      'data/limits.json': '{"max":9}',
      'OSGI-INF/permissions.perm': '',
      ...Object.fromEntries(
        '.env app.jar tsconfig.json package-lock.json test/a.ts src/a.test.ts src/a.d.ts dist/activator.js node_modules/x/a.js plant/mortise.db plant/running.json'
          .split(' ')
          .map((path) => [path, '{}']),
      ),
    });
    const { paths, headers, said, bytes } = await open(folder);
    expect(paths.filter((path) => !path.endsWith('.map')).join(' ')).toBe(
      `${MANIFEST_PATH} OSGI-INF/permissions.perm activator.js data/limits.json legacy.cjs package.json parts/index.js plain.js words.txt`,
    );
    expect([Object.keys(headers).filter((name) => name.endsWith('-Package')), said]).toEqual([[], []]);
    expect(await logOf(folder)).toEqual(['9 1 0 plain words']);
    const copy = join(temporaryFolder(), 'elsewhere');
    cpSync(folder, copy, { recursive: true });
    utimesSync(join(copy, 'src/activator.ts'), 1, 1);
    expect((await packBundle(copy)).bytes).toEqual(bytes);
  });

  it("names the author's file and line in a stack, however the file was saved", async () => {
    const text =
      'interface Unused {\r\n  a: 1;\r\n}\r\nexport function fail(): never {\r\n  throw new Error("No.");\r\n}';
    const folder = project({
      'src/activator.ts':
        '\ufeffimport { fail } from "./deep/fail.js";\n\ntype T = 1;\nexport function start() {\n  fail();\n}',
      'src/deep/fail.ts': Buffer.from(`\ufeff${text}`, 'utf16le'),
    });
    expect(await startBundle(folder).catch(describeFailure)).toMatchObject({
      stack: expect.stringMatching(/app@1\.0\.0\/src\/deep\/fail\.ts:5:9\)\n.*app@1\.0\.0\/src\/activator\.ts:5:3/),
    });
  });

  it('packs only the resources that "files" lists, and whatever is imported', async () => {
    const files = {
      'src/activator.ts': 'import "../used.json";',
      'used.json': '1',
      'notes.txt': '',
      'web/a.html': '',
      'web/b.psd': '',
    };
    const { paths } = await open(project(files, { files: ['web', '!**/*.psd'] }));
    expect(paths.slice(3)).toEqual(['package.json', 'used.json', 'web/a.html']);
  });
});

describe('packages', () => {
  it('imports what the code uses, at the ranges that the author gave', async () => {
    const source = `
      import type { T } from 'only.types';
      import ms from 'ms';
      import { z } from 'zod/v4';
      import { a } from 'com.acme.api';
      import { b } from 'com.acme.loose';
      import { join } from 'node:path';
      import 'com.acme.plugin.x';
      export async function start() { try { await import('extra'); } catch {} return [ms, z, a, b, join]; }`;
    const { imports, said } = await open(
      project(
        { 'src/activator.ts': source },
        { dependencies: { ms: '^2.1.0', unused: '1', extra: '*' }, peerDependencies: { zod: '>=4' } },
        {
          'Import-Package': 'com.acme.api;version="[1,2)",com.acme.kept,*',
          'DynamicImport-Package': 'com.acme.plugin.*',
        },
      ),
    );
    expect(imports).toEqual([
      'com.acme.api;version="[1,2)"',
      'com.acme.kept',
      'com.acme.loose',
      'extra;resolution:="optional"',
      'ms;semver:="^2.1.0"',
      'zod;semver:=">=4"',
    ]);
    expect(said).toEqual([expect.stringContaining('src/activator.ts:6 Any version of com.acme.loose')]);
  });

  it('packs development dependencies inside, each with its own version of theirs', async () => {
    const folder = project(
      {
        'src/activator.ts': 'import a from "a"; import { n } from "c"; export const start = () => console.log(a, n);',
        ...installed(
          'node_modules/a',
          { name: 'a', version: '1.0.0' },
          { 'index.js': 'module.exports = require("c").n;', 'unused.js': '', LICENSE: '' },
        ),
        ...installed(
          'node_modules/a/node_modules/c',
          { name: 'c', version: '1.0.0' },
          { 'index.js': 'exports.n = 1;' },
        ),
        ...installed(
          'node_modules/c',
          { name: 'c', version: '2.0.0', type: 'module', exports: './lib/c.js' },
          { 'lib/c.js': 'export const n = 2;' },
        ),
      },
      { devDependencies: { a: '1' }, dependencies: { c: '2' }, bundleDependencies: ['c'] },
    );
    const { imports, inside, paths } = await open(folder);
    expect([imports, inside]).toEqual([[], ['a@1.0.0', 'c@1.0.0', 'c@2.0.0']]);
    expect(paths.filter((path) => /LICENSE|unused/.test(path))).toEqual(['node_modules/a/LICENSE']);
    expect(await logOf(folder)).toEqual(['1 2']);
  });

  it('exports a main module and packages, with what they use, to other bundles', async () => {
    const unit = folderOf({
      'package.json':
        '{"name":"@acme/unit","version":"1.2.0","exports":{".":"./dist/index.js","./extra":"./src/extra.ts"}}',
      'src/index.ts': 'export const unit: string = "°C";',
      'src/extra.ts': 'export const extra = "!";',
    });
    const api = folderOf({
      [MANIFEST_PATH]: manifest({
        'Bundle-SymbolicName': 'api',
        'Export-Package': 'acme.a;acme.b;version=1.1',
        'Import-Package': '@acme/unit',
      }),
      'src/acme/a/index.ts': 'export { unit } from "acme.b";',
      'src/acme/b/index.ts': 'export { unit } from "@acme/unit";',
    });
    expect((await open(api)).headers['Export-Package']).toBe(
      'acme.a;version="1.1";uses:="@acme/unit,acme.b",acme.b;version="1.1";uses:="@acme/unit"',
    );
    const source =
      'import { unit } from "acme.a"; import { extra } from "@acme/unit/extra"; export const start = () => console.log(unit + extra);';
    const app = project({ 'src/activator.ts': source }, { dependencies: { '@acme/unit': '^1.1', 'acme.a': '^1' } });
    expect(await logOf(app, { with: [unit, api] })).toEqual(['°C!']);
  });

  it('leaves a plain JavaScript folder as it is, and ignores scripts that no module imports', async () => {
    const folder = folderOf({
      [MANIFEST_PATH]: manifest({
        'Bundle-SymbolicName': 'plain',
        'Bundle-Activator': 'src/main',
        'Export-Package': 'test.api',
      }),
      'src/main.js': 'exports.start = () => console.log(require("test.api").n);',
      'test/api/index.js': 'exports.n = 3;',
      'web/page.js': 'import "react"; document.title = "";',
    });
    expect(await open(folder)).toMatchObject({
      paths: [MANIFEST_PATH, 'src/main.js', 'test/api/index.js', 'web/page.js'],
      imports: [],
      said: [],
    });
    expect(await logOf(folder)).toEqual(['3']);
  });
});

describe('warnings', () => {
  it('name the line of what the sandbox will refuse, or what needs a permission', async () => {
    const lines = {
      'import { spawn } from "node:child_process";': 'does not offer node:child_process',
      'import { readFileSync } from "fs";': 'Use node:fs/promises',
      'import { createCipheriv } from "node:crypto";': 'has no export createCipheriv',
      'import { ServiceTraker } from "mortise";': 'Did you mean ServiceTracker?',
      'import { readFile } from "node:fs/promises";': 'java.io.FilePermission',
      'import { WireAdmin } from "mortise";': 'wireadmin.WireAdmin" "get"), which the default policy does not',
      'await 1;': 'top-level await',
      'eval("spawn");': 'eval sees only globals',
      'new Function("a");': 'Code that Function makes',
      'new WebAssembly.Module({ WebSocket: 1 });': 'no global WebAssembly',
      'Array.prototype.last = 1;': 'Array is frozen',
      'fetch("");': 'java.net.SocketPermission',
      'console.log(process.env.PLANT);': 'PropertyPermission "PLANT" "read"',
      'import(String(1));': 'This import is computed',
    };
    const rest = 'export default [spawn, readFileSync, createCipheriv, ServiceTraker, readFile, WireAdmin];';
    const { said } = await open(
      project({ 'src/activator.ts': ['type Shifts = 1;', ...Object.keys(lines), rest].join('\n') }),
    );
    expect(said.map((text) => text.split(' ')[0])).toEqual(
      Object.keys(lines).map((_, at) => `src/activator.ts:${at + 2}`),
    );
    expect(said).toEqual(Object.values(lines).map((text) => expect.stringContaining(text)));
  });

  it('spare what works', async () => {
    const source = `
      import { EventEmitter } from 'events';
      import { Producer, EventAdmin, CommandProvider } from 'mortise';
      class A extends EventEmitter { window = 1; static self() { return new.target; } }
      export function start({ document = 1, ...rest }: any, [location]: any) {
        const o = { navigator: A, document, rest, location, Producer, EventAdmin, CommandProvider };
        outer: for (const key in o) { if (key) break outer; }
        try { require('node:net'); } catch (error) { console.log(error, o.window, import.meta.url, arguments); }
        globalThis.mine = typeof WebSocket === 'undefined' ? Buffer : WebSocket;
        using timer = setTimeout(() => structuredClone(mine), NaN, undefined, start instanceof Function);
      }
      export { A as history };`;
    const { said } = await open(project({ 'src/activator.ts': source }));
    expect(said).toEqual([expect.stringContaining('src/activator.ts:8 The sandbox has no global require')]);
  });

  it("compare the code with the bundle's own permissions", async () => {
    const folder = project(
      {
        'src/activator.ts':
          'import "a.b"; import "c.d";\nimport { Producer } from "mortise";\nexport const start = (c) => c.registerService(Producer, {});',
        'OSGI-INF/permissions.perm': '(org.osgi.framework.PackagePermission "a.*" "import")\nnonsense',
      },
      {},
      { 'Import-Package': 'a.b,c.d' },
    );
    expect((await open(folder)).said).toEqual([
      expect.stringContaining('OSGI-INF/permissions.perm:2 This line grants nothing'),
      expect.stringMatching(/c\.d needs .* OSGI-INF\/permissions.perm does not grant/),
      expect.stringMatching(/^src\/activator.ts:2 Producer needs .*"register"/),
    ]);
  });
});

it.each<[RegExp, Files, object?, object?]>([
  [/activator\.ts:2:11: error: Unexpected/, { 'src/activator.ts': '\nconst a = ;' }],
  [/activator\.ts:1:8: error: ".\/gone" is no file/, { 'src/activator.ts': 'import "./gone";' }],
  [/leads outside the bundle/, { 'src/activator.ts': 'import "../../other.js";' }],
  [/neither a path nor a package/, { 'src/activator.ts': 'import "@/parts";' }],
  [/not installed. Run "npm install"/, { 'src/activator.ts': 'import "left";' }, { devDependencies: { left: '1' } }],
  [/main\.js:1:5: error/, { 'main.js': 'var = 1' }, {}, { 'Bundle-Activator': 'main.js' }],
  [/package\.json: error: Bundle-Activator names src\/activator\.ts/, {}],
  [/would both become activator\.js/, { 'src/activator.ts': '', 'activator.js': '' }],
  [/package\.json: .*Import-Package/, { 'src/activator.ts': '' }, {}, { 'Import-Package': 'a;version=x' }],
  [/package\.json:1: This is not valid JSON/, { 'package.json': '{,}' }],
])('refuses to build with %s', async (message, files, json, osgi) => {
  await expect(packBundle(project(files, json, osgi))).rejects.toThrow(message);
});
