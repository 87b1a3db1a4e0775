import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { writeFolder } from './support/archives';
import { HOME, makeTempFolder, removeFolder } from './support/cli';

const project = writeFolder(makeTempFolder(), {
  'package.json': '{"type":"module"}',
  'use.ts': `
    import { Version } from 'mortise';
    export const major: number = Version.parse('1.2.3').major;
    // @ts-expect-error A type that did not resolve would allow this.
    Version.parse('1').nothing;`,
  'use.js': `
    import { createRequire } from 'node:module';
    import { Version } from 'mortise';
    const native = Object.keys(createRequire(import.meta.url).cache).filter((path) => path.includes('sqlite'));
    console.log(JSON.stringify([Version.name, native, Object.isFrozen(Object.prototype)]));`,
});
mkdirSync(join(project, 'node_modules'));
symlinkSync(HOME, join(project, 'node_modules', 'mortise'), 'junction');
afterAll(() => removeFolder(project));

const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: project, encoding: 'utf8' });

describe('the built package', () => {
  it('imports without loading SQLite or locking the realm down', () => {
    expect(node('use.js')).toMatchObject({ stdout: '["Version",[],false]\n', stderr: '' });
  });

  it.each([
    ['nodenext', 'nodenext'],
    ['bundler', 'esnext'],
  ])('has types under %s resolution', (resolution, module) => {
    const flags = ['--noEmit', '--strict', '--target', 'es2023', '--moduleResolution', resolution, '--module', module];
    expect(node(join(HOME, 'node_modules/typescript/bin/tsc'), ...flags, 'use.ts')).toMatchObject({
      status: 0,
      stdout: '',
    });
  });
});
