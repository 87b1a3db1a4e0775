import { compareText } from '../../ui/text';

export interface EntryNode {
  name: string;
  /** A folder's ends in `/`. */
  path: string;
  /** Folders first. A file has none. */
  children?: EntryNode[];
}

/** Sorts, and joins each run of folders that hold only a folder, as Java's packages do. */
function tidy(node: EntryNode): EntryNode {
  const [only, second] = node.children ?? [];
  if (only?.children && !second) return tidy({ ...only, name: `${node.name}/${only.name}` });
  return { ...node, children: node.children && tidyAll(node.children) };
}

const tidyAll = (nodes: EntryNode[]): EntryNode[] =>
  nodes.map(tidy).sort((a, b) => Number(!a.children) - Number(!b.children) || compareText(a.name, b.name));

/** Archives need not list their folders, so those are derived from the paths. */
export function entryTree(paths: readonly string[]): EntryNode[] {
  const roots: EntryNode[] = [];
  const folders = new Map<string, EntryNode[]>();
  for (const entry of paths) {
    const names = entry.split('/');
    const file = names.pop();
    let siblings = roots;
    let path = '';
    for (const name of names) {
      path += `${name}/`;
      if (!name) continue;
      const children = folders.get(path) ?? [];
      if (!folders.has(path)) siblings.push({ name, path, children });
      folders.set(path, children);
      siblings = children;
    }
    if (file) siblings.push({ name: file, path: entry });
  }
  return tidyAll(roots);
}
