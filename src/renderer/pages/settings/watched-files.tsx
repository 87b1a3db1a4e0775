import { type ReactNode, useEffect, useState } from 'react';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { useQuery } from '../../state/use-query';
import { Status } from '../../ui/badge';
import { List } from '../../ui/content';
import { FailureText, Notice } from '../../ui/feedback';
import styles from './settings.module.css';

const STATES = {
  waiting: ['accent', 'Waiting'],
  applied: ['success', 'Applied'],
  failed: ['danger', 'Failed'],
} as const;

export function WatchedFiles(): ReactNode {
  const [version, setVersion] = useState(0);
  useEffect(() => client.on('watchedFolder.changed', () => setVersion((before) => before + 1)), []);
  const { data } = useQuery('watchedFolder.get', {}, version);
  if (!data || data.state === 'off') return null;
  return (
    <>
      {data.reason && (
        <Notice tone="warning" title="Nothing is installed or removed for now">
          {data.reason}
        </Notice>
      )}
      {data.state === 'watching' && data.files.length === 0 && <p className="muted">It has no such files yet.</p>}
      <List items={data.files} limit={12}>
        {({ name, state, bundleId, failure }) => (
          <div className={styles.file}>
            <span className="truncate">
              {bundleId === undefined ? name : <a href={href('bundles', bundleId)}>{name}</a>}
            </span>
            <Status tone={STATES[state][0]}>{STATES[state][1]}</Status>
            {failure && <FailureText failure={failure} />}
          </div>
        )}
      </List>
    </>
  );
}
