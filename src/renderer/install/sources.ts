import { CallError } from '../../contract/client';
import type { Source } from '../../contract/staging';
import { MAX_MESSAGE_BYTES } from '../../contract/transport/link';
import { formatBytes } from '../ui/text';

/** A source whose bytes are read only when its turn comes. */
export interface LazySource {
  name: string;
  read(): Promise<Source>;
}

interface FolderFile {
  path: string;
  file: File;
}

/** The runtime would leave these out anyway, and they can be huge. */
const isTooling = (path: string): boolean => /(^|\/)\.git(\/|$)|^node_modules(\/|$)/.test(path);

function checkSize(size: number): void {
  if (size <= MAX_MESSAGE_BYTES) return;
  throw new CallError({
    code: 'READ_ERROR',
    message: `At ${formatBytes(size)}, it is too large to be a bundle.`,
    remedy: 'Check that it is what you meant to install.',
  });
}

const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

function fileSource(file: File): LazySource {
  async function read(): Promise<Source> {
    checkSize(file.size);
    return { kind: 'file', name: file.name, bytes: await bytesOf(file) };
  }
  return { name: file.name, read };
}

function folderSource(name: string, list: () => Promise<FolderFile[]>): LazySource {
  async function read(): Promise<Source> {
    const found = await list();
    checkSize(found.reduce((sum, { file }) => sum + file.size, 0));
    const files = [];
    for (const { path, file } of found) files.push({ path, bytes: await bytesOf(file) });
    return { kind: 'folder', name, files };
  }
  return { name, read };
}

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  // A reader gives a hundred at a time, and then none.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return children;
    children.push(...batch);
  }
}

async function filesUnder(
  folder: FileSystemDirectoryEntry,
  prefix = '',
  found: FolderFile[] = [],
): Promise<FolderFile[]> {
  for (const entry of await childrenOf(folder)) {
    const path = prefix + entry.name;
    if (isTooling(path)) continue;
    if (entry.isDirectory) await filesUnder(entry as FileSystemDirectoryEntry, `${path}/`, found);
    else
      found.push({
        path,
        file: await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      });
  }
  return found;
}

/** Call this within the drop event: the transfer is emptied afterwards. */
export function droppedSources(transfer: DataTransfer): LazySource[] {
  const items = Array.from(transfer.items ?? []).filter(({ kind }) => kind === 'file');
  if (items.length === 0) return Array.from(transfer.files, fileSource);
  return items.flatMap((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return folderSource(entry.name, () => filesUnder(entry as FileSystemDirectoryEntry));
    const file = item.getAsFile();
    return file ? fileSource(file) : [];
  });
}

function pickedFolder(files: File[]): LazySource[] {
  const name = files[0]?.webkitRelativePath.split('/')[0];
  if (name === undefined) return [];
  const all = files.map((file) => ({ file, path: file.webkitRelativePath.slice(name.length + 1) }));
  return [folderSource(name, () => Promise.resolve(all.filter(({ path }) => !isTooling(path))))];
}

/** Opens the system's picker. Gives nothing if it is cancelled. */
export function pickSources(what: 'file' | 'files' | 'folder'): Promise<LazySource[]> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    multiple: what === 'files',
    webkitdirectory: what === 'folder',
  });
  return new Promise((resolve) => {
    input.addEventListener('cancel', () => resolve([]));
    input.addEventListener('change', () => {
      const files = Array.from(input.files ?? []);
      resolve(what === 'folder' ? pickedFolder(files) : files.map(fileSource));
    });
    input.click();
  });
}
