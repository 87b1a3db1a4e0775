import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Header } from 'tar/core';
import { MANIFEST_PATH, writeManifest } from '../../src/main/kernel/module/manifest';

export type Files = Record<string, string | Uint8Array>;

const bytesOf = (data: string | Uint8Array) => (typeof data === 'string' ? new TextEncoder().encode(data) : data);

export function manifest(headers: Record<string, string>): Uint8Array {
  return writeManifest(Object.entries({ 'Manifest-Version': '1.0', 'Bundle-ManifestVersion': '2', ...headers }));
}

export function zip(files: Files, level: 0 | 6 = 6): Uint8Array {
  const entries = Object.entries(files).map(([path, data]) => [path, bytesOf(data)]);
  return zipSync(Object.fromEntries(entries), { level, mtime: '2020-01-01T12:00:00' });
}

export function jar(headers: Record<string, string>, files: Files = {}): Uint8Array {
  return zip({ [MANIFEST_PATH]: manifest(headers), ...files });
}

/** A gzipped tar archive. `links` are symbolic links, from name to target. */
export function tarball(files: Files, links: Record<string, string> = {}): Uint8Array {
  const blocks: Uint8Array[] = [];
  const add = (fields: ConstructorParameters<typeof Header>[0], body: Uint8Array) => {
    const block = new Uint8Array(512);
    new Header(fields).encode(block);
    blocks.push(block, body, new Uint8Array(-body.length & 511));
  };
  for (const [path, data] of Object.entries(files)) {
    add({ path, type: 'File', mode: 0o644, size: bytesOf(data).length }, bytesOf(data));
  }
  for (const [path, linkpath] of Object.entries(links)) {
    add({ path, type: 'SymbolicLink', mode: 0o777, size: 0, linkpath }, new Uint8Array());
  }
  return new Uint8Array(gzipSync(Buffer.concat([...blocks, new Uint8Array(1024)])));
}

/** What `npm pack` makes. */
export function tgz(packageJson: object, files: Files = {}): Uint8Array {
  const all = Object.entries({ 'package.json': JSON.stringify(packageJson, null, 2), ...files });
  return tarball(Object.fromEntries(all.map(([path, data]) => [`package/${path}`, data])));
}

/** Returns `path`. */
export function writeFolder(path: string, files: Files): string {
  mkdirSync(path, { recursive: true });
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), data);
  }
  return path;
}
