// Builds a deployment package, or a fix package, from a folder.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { IllegalArgumentException } from '../../api';
import { type BundleContent, readArtifact } from '../kernel/content';
import { marksBundle } from '../kernel/content/entries';
import { inFile } from '../kernel/content/errors';
import { folderContent, statIfThere } from '../kernel/content/folder';
import { HeaderMap } from '../kernel/module/headers';
import { type Manifest, MANIFEST_PATH, parseManifest } from '../kernel/module/manifest';
import { checkPath, Header, isBundle, isSignature, titleOf } from '../runtime/deployment/manifest';
import {
  digestOf,
  identityIn,
  isCarried,
  openBundle,
  type Parcel,
  readPackage,
} from '../runtime/deployment/read-package';
import { bundleHeaders, type PackageFile, PROCESSORS, writePackage } from '../runtime/deployment/write-package';
import type { HeaderList } from '../store/deployment-records';

export interface PackOptions {
  /** The older `.dp`. What is the same in it is left out. */
  readonly fixFrom?: string;
  /** A file, or a folder that exists. By default NAME-VERSION.dp, in the package's folder. */
  readonly out?: string;
  /** Builds a folder that is a bundle. By default its files are packed as they are. */
  readonly packBundle?: (folder: string) => Promise<Uint8Array>;
}

type File = Required<PackageFile>;

const isIgnored = (path: string): boolean => /(^|\/)(\.|node_modules\/)|\.dp$|\/$/.test(path) || isSignature(path);

/** Whether the folder's manifest names a deployment package. */
export function isPackageFolder(folder: string): boolean {
  if (!statIfThere(folder)?.isDirectory()) return false;
  const bytes = folderContent(folder).read(MANIFEST_PATH);
  return bytes !== undefined && parseManifest(bytes).main.get(Header.SYMBOLIC_NAME) !== undefined;
}

/** `wires/a.json`, `wires.json` and `a.wires.json` are all wires. The name's last "s" may be left out. */
function processorFor(path: string): string | undefined {
  return Object.entries(PROCESSORS).find(([kind]) =>
    new RegExp(`^${kind}/.*\\.(jsonc?|cfg|properties)$|(^|[/.-])${kind}?\\.json$`).test(path),
  )?.[1];
}

/** The outermost folder below the package's own that is a bundle and holds the path. */
function bundleFolders(paths: readonly string[]): (path: string) => string | undefined {
  const roots = paths.flatMap((path) => {
    const [, root, rest = ''] = /^(.+?)\/((?:META-INF\/)?[^/]+)$/i.exec(path) ?? [];
    return root !== undefined && marksBundle(rest) ? [root] : [];
  });
  roots.sort((a, b) => a.length - b.length);
  return (path) => roots.find((root) => path.startsWith(`${root}/`));
}

class Packer {
  readonly warnings: string[] = [];

  constructor(
    private readonly folder: string,
    private readonly content: BundleContent,
    private readonly manifest: Manifest,
    private readonly options: PackOptions,
  ) {}

  /** Those with a Name section first and in its order, then the rest by name. */
  async files(): Promise<File[]> {
    const paths = this.content.paths().filter((path) => path !== MANIFEST_PATH && !isIgnored(path));
    const rootOf = bundleFolders(paths);
    const found = new Set(paths.map((path) => rootOf(path) ?? path));
    const listed = [...this.manifest.sections.keys()].map((path) => {
      const source = [path, path.replace(/\.jar$/, '')].find((one) => found.has(one));
      if (source !== undefined) return source;
      throw new IllegalArgumentException(`The manifest lists ${path}, which is not in the folder.`, {
        remedy: 'Add the file, or remove its section.',
      });
    });
    const files: File[] = [];
    for (const path of new Set([...listed, ...found])) files.push(await this.#file(path));
    return files;
  }

  async #file(source: string): Promise<File> {
    checkPath(source);
    const { sections } = this.manifest;
    const plain = this.content.read(source);
    const path = plain ? source : `${source}.jar`;
    const bytes = plain ?? (await this.#packBundle(source));
    const given = [...(sections.get(source) ?? sections.get(path) ?? [])];
    const own = given.filter(([name]) => !/^name$|-digest$/i.test(name));
    if (new HeaderMap(own).get(Header.PROCESSOR)) return { path, bytes, headers: own };
    return { path, bytes, headers: [...new HeaderMap([...own, ...(await this.#impliedHeaders(path, bytes))])] };
  }

  async #impliedHeaders(path: string, bytes: Uint8Array): Promise<HeaderList> {
    if (/\.(jar|tgz)$/i.test(path)) return bundleHeaders(identityIn(await openBundle(path, bytes), path));
    const processor = processorFor(path);
    if (processor === undefined && path.endsWith('.json'))
      this.warnings.push(`${path} has no ${Header.PROCESSOR}, so deploying it does nothing.`);
    return processor === undefined ? [] : [[Header.PROCESSOR, processor]];
  }

  async #packBundle(path: string): Promise<Uint8Array> {
    const folder = join(this.folder, path);
    if (this.options.packBundle) return this.options.packBundle(folder);
    const { origin, content } = await readArtifact({ path: folder });
    if (content.paths().some((file) => /(?<!\.d)\.ts$/.test(file)))
      this.warnings.push(`${path} holds TypeScript, which was packed without being compiled.`);
    return 'archive' in origin ? origin.archive : readFileSync(origin.path);
  }
}

async function readOlder(path: string): Promise<Parcel> {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw inFile(basename(path), error);
  }
  return readPackage(bytes, basename(path));
}

/** Leaves out what the older package has too. A bundle is the same if its version is, as in a deployment. */
function withoutUnchanged(files: readonly File[], whole: Parcel, older: Parcel, warnings: string[]): PackageFile[] {
  if (older.name !== whole.name || older.version === whole.version) {
    throw new IllegalArgumentException(`${titleOf(whole)} cannot be a fix package for ${titleOf(older)}.`, {
      remedy: 'Give another version of the same package.',
    });
  }
  return files.map((file) => {
    const section = whole.resources.find(({ path }) => path === file.path);
    const was = older.resources.find(({ path, bundle }) =>
      section && isBundle(section) ? bundle?.symbolicName === section.bundle.symbolicName : path === file.path,
    );
    if (!section || !was || was.processor !== section.processor) return file;
    const sameBytes = isCarried(was) && was.sha256 === digestOf(file.bytes);
    const sameVersion = isBundle(was) && was.bundle.version === section.bundle?.version;
    if (sameVersion && isCarried(was) && !sameBytes)
      warnings.push(`${file.path} has changed but its version has not, so it was left out. Raise its Bundle-Version.`);
    return sameBytes || sameVersion ? { ...file, bytes: undefined } : file;
  });
}

export async function packDeploymentPackage(
  folder: string,
  options: PackOptions = {},
): Promise<{ path: string; warnings: string[] }> {
  const root = resolve(folder);
  if (!isPackageFolder(root)) {
    throw new IllegalArgumentException(`${basename(root)} is not the folder of a deployment package.`, {
      remedy: `Give it a ${MANIFEST_PATH} with ${Header.SYMBOLIC_NAME} and ${Header.VERSION}.`,
    });
  }
  const content = folderContent(root);
  const manifest = parseManifest(content.read(MANIFEST_PATH) ?? new Uint8Array());
  const packer = new Packer(root, content, manifest, options);
  const { warnings } = packer;
  const files = await packer.files();
  const headers = [...manifest.main].filter(([name]) => name.toLowerCase() !== Header.FIX_PACK.toLowerCase());
  let bytes = await writePackage(headers, files);
  // Reading it back refuses whatever a runtime would.
  const whole = await readPackage(bytes);
  let name = `${whole.name}-${whole.version}`;
  if (options.fixFrom !== undefined) {
    const older = await readOlder(resolve(options.fixFrom));
    const range = manifest.main.get(Header.FIX_PACK) ?? `[${older.version},${older.version}]`;
    bytes = await writePackage([...headers, [Header.FIX_PACK, range]], withoutUnchanged(files, whole, older, warnings));
    await readPackage(bytes);
    name += `-from-${older.version}`;
  }
  const out = resolve(options.out ?? root);
  const path = statIfThere(out)?.isDirectory() ? join(out, `${name}.dp`) : out;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  return { path, warnings };
}
