import type { ReactNode } from 'react';
import type { DeploymentPlan } from '../../../contract/deployments';
import { Badge, type Tone } from '../../ui/badge';
import { Disclosure, KeyValues, List, Section } from '../../ui/content';
import { ErrorNotice, Notice } from '../../ui/feedback';
import { hasImpact, ImpactView } from '../../ui/impact-view';
import { capitalized, count } from '../../ui/text';
import styles from './deployments.module.css';
import { PackageIcon, Signers, Warnings } from './parts';
import { versionsOf } from './text';

interface Change {
  change: DeploymentPlan['bundles'][number]['change'];
  name: string;
  detail: string;
  note?: { tone: Tone; label: string };
  reason?: string;
}

const TONES: Record<Change['change'], Tone> = {
  added: 'success',
  updated: 'accent',
  removed: 'danger',
  kept: 'neutral',
};

function bundleChange(bundle: DeploymentPlan['bundles'][number]): Change {
  const { change, symbolicName: name, unresolved, unstartable, restarted } = bundle;
  const row = { change, name, detail: versionsOf(bundle) };
  if (unresolved) return { ...row, note: { tone: 'danger', label: 'will not resolve' }, reason: unresolved };
  if (unstartable) return { ...row, note: { tone: 'warning', label: 'will not start' }, reason: unstartable };
  return restarted ? { ...row, note: { tone: 'neutral', label: 'restarts' } } : row;
}

function resourceChanges({ items, resources }: DeploymentPlan): Change[] {
  const itemised = new Set(items.map(({ resource }) => resource));
  const edit = (change: Change['change']): Change['note'] =>
    change === 'kept' ? { tone: 'neutral', label: 'your edit stays' } : { tone: 'warning', label: 'your edit is lost' };
  return [
    ...items.map(({ change, key, noun, edited }) => ({
      change,
      name: key,
      detail: noun,
      note: edited ? edit(change) : undefined,
    })),
    ...resources
      .filter(({ path }) => !itemised.has(path))
      .map(({ change, path }) => ({ change, name: path, detail: 'file' })),
  ];
}

function Rows({ changes }: { changes: readonly Change[] }): ReactNode {
  return (
    <List items={changes} limit={12}>
      {({ change, name, detail, note, reason }) => (
        <div role="group" aria-label={name} className={styles.change}>
          <span>
            <Badge tone={TONES[change]}>{capitalized(change)}</Badge>
          </span>
          <span className="wrap">
            {name} <span className="muted numeric">{detail}</span>
          </span>
          {note && <Badge tone={note.tone}>{note.label}</Badge>}
          {reason && <p className="muted wrap">{reason}</p>}
        </div>
      )}
    </List>
  );
}

/** What needs a look comes first, and what stays as it is waits behind a click. */
function Changes({ title, changes }: { title: string; changes: readonly Change[] }): ReactNode {
  if (changes.length === 0) return null;
  const quiet = changes.filter(({ change, note }) => change === 'kept' && (note?.tone ?? 'neutral') === 'neutral');
  const loud = changes.filter((one) => !quiet.includes(one)).sort((a, b) => Number(!a.reason) - Number(!b.reason));
  const restarting = quiet.filter(({ note }) => note?.label === 'restarts').length;
  return (
    <Section title={title} count={changes.length}>
      {loud.length > 0 && <Rows changes={loud} />}
      {quiet.length > 0 && (
        <Disclosure
          summary={`${quiet.length} unchanged${restarting ? `, of which ${count(restarting, 'restarts', 'restart')}` : ''}`}
        >
          <Rows changes={quiet} />
        </Disclosure>
      )}
    </Section>
  );
}

export function PlanView({ plan }: { plan: DeploymentPlan }): ReactNode {
  const { name, title, description, operation, from, version, fixPack, signers, region, problems, impact } = plan;
  const isLeaving = operation === 'uninstall';
  return (
    <>
      <div className={styles.identity}>
        <PackageIcon icon={plan.icon} large />
        <div className="wrap">
          <strong>{title ?? name}</strong> {title && <span className="muted">{name}</span>}
          {description && <p className="muted">{description}</p>}
        </div>
      </div>
      <KeyValues
        items={[
          ['Version', versionsOf({ from, to: version })],
          ['Fix package for', fixPack],
          ['Signer', isLeaving ? undefined : <Signers signers={signers} />],
          ['Region', region],
        ]}
      />
      {operation === 'none' && <Notice>This version is installed already, so there is nothing to do.</Notice>}
      {problems.map((problem, index) => (
        <ErrorNotice key={index} title={`It would fail with code ${problem.number}`} failure={problem} />
      ))}
      <Warnings warnings={plan.warnings} />
      {(hasImpact(impact) || impact.revoked) && (
        <Section title="Outside the package">
          <ImpactView impact={impact} />
        </Section>
      )}
      <Changes title="Bundles" changes={plan.bundles.map(bundleChange)} />
      <Changes title="Resources" changes={resourceChanges(plan)} />
    </>
  );
}
