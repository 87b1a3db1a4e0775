import type { ReactNode } from 'react';
import { List } from './content';
import { Notice } from './feedback';
import { count } from './text';

/** `within` names the file that they are about. */
export function Warnings({ warnings, within }: { warnings: readonly string[]; within?: string }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warning" title={`${count(warnings.length, 'warning')}${within ? ` in ${within}` : ''}`}>
      <List items={warnings} limit={3} variant="plain">
        {(warning) => <span className="wrap">{warning}</span>}
      </List>
    </Notice>
  );
}
