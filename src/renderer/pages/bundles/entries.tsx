import { ChevronDown, ChevronRight, File } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { BundleRow } from '../../../contract/bundles';
import { useQuery } from '../../state/use-query';
import { CodeBlock, List } from '../../ui/content';
import { Loaded } from '../../ui/feedback';
import { formatBytes } from '../../ui/text';
import styles from './bundles.module.css';
import { type EntryNode, entryTree } from './entry-tree';

/** A bundle with no more entries than this opens with its folders open. */
const FEW = 24;

function Preview({ bundle, path }: { bundle: BundleRow; path: string }): ReactNode {
  const entry = useQuery('bundles.entry', { id: bundle.id, path }, bundle.lastModified);
  return (
    <Loaded query={entry}>
      {({ size, text, truncated }) => (
        <div className={styles.preview}>
          {text && <CodeBlock label={path} text={text} />}
          <p className="muted">
            {formatBytes(size)}
            {text === undefined ? ', binary' : truncated && ', of which only the start is shown'}
          </p>
        </div>
      )}
    </Loaded>
  );
}

interface BranchProps {
  bundle: BundleRow;
  unfolded: boolean;
}

function Entry({ node, ...branch }: BranchProps & { node: EntryNode }): ReactNode {
  const [open, setOpen] = useState(branch.unfolded && Boolean(node.children));
  const Icon = node.children ? (open ? ChevronDown : ChevronRight) : File;
  return (
    <>
      <button type="button" aria-expanded={open} className={styles.entry} onClick={() => setOpen(!open)}>
        <Icon aria-hidden />
        <span className="truncate">{node.name}</span>
      </button>
      {open && (
        <div className={styles.branch}>
          {node.children ? (
            <Branch nodes={node.children} {...branch} />
          ) : (
            <Preview bundle={branch.bundle} path={node.path} />
          )}
        </div>
      )}
    </>
  );
}

function Branch({ nodes, ...branch }: BranchProps & { nodes: EntryNode[] }): ReactNode {
  return (
    <List items={nodes} limit={100} variant="plain">
      {(node) => <Entry key={node.path} node={node} {...branch} />}
    </List>
  );
}

export function Entries({ bundle }: { bundle: BundleRow }): ReactNode {
  const entries = useQuery('bundles.entries', { id: bundle.id }, bundle.lastModified);
  const tree = useMemo(() => entryTree(entries.data ?? []), [entries.data]);
  return (
    <Loaded query={entries}>
      {({ length }) =>
        tree.length > 0 ? (
          <Branch nodes={tree} bundle={bundle} unfolded={length <= FEW} />
        ) : (
          <p className="muted">It has no entries.</p>
        )
      }
    </Loaded>
  );
}
