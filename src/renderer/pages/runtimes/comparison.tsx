import { ArrowLeft, RotateCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Comparison, FleetRow } from '../../../contract/fleet';
import { href } from '../../state/address';
import { useFleet } from '../../state/fleet';
import { useParam } from '../../state/route';
import { Button, LinkButton } from '../../ui/button';
import { Section } from '../../ui/content';
import { Loaded, Notice } from '../../ui/feedback';
import { Select } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { count, formatNumber } from '../../ui/text';
import styles from './runtimes.module.css';
import { useHostQuery } from './use-host-query';

interface PartProps {
  title: string;
  part: Comparison['bundles'] & { secrets?: number };
  sides: readonly (FleetRow | undefined)[];
}

function Part({ title, part: { differences, same, secrets }, sides }: PartProps): ReactNode {
  const cell = (text: string | undefined): ReactNode => <td>{text ?? <span className="muted">absent</span>}</td>;
  return (
    <Section title={title} count={differences.length}>
      {differences.length > 0 && (
        <table aria-label={title} className={styles.differences}>
          <thead>
            <tr>
              <th scope="col">What differs</th>
              <th scope="col">{sides[0]?.name}</th>
              <th scope="col">{sides[1]?.name}</th>
            </tr>
          </thead>
          <tbody>
            {differences.map(({ subject, from, to }, index) => (
              <tr key={index}>
                <th scope="row">{subject}</th>
                {cell(from)}
                {cell(to)}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <p className="muted">
        {differences.length === 0 && 'No differences. '}
        {same > 0 && `${formatNumber(same)} the same. `}
        {!!secrets && `${count(secrets, 'secret')} not compared.`}
      </p>
    </Section>
  );
}

export function ComparisonPage(): ReactNode {
  const { rows = [], live } = useFleet();
  const [from, setFrom] = useParam('from', 'default');
  const [to, setTo] = useParam('to', rows.find(({ id }) => id !== 'default')?.id);
  const [asked, setAsked] = useState(0);
  const sides = [from, to].map((side) => rows.find(({ id }) => id === side));
  const version = [asked, ...sides.map((side) => side?.revision)].join();
  const query = useHostQuery('fleet.compare', live && to && from !== to ? { from, to } : undefined, version);
  const options = rows.map(({ id, name }) => ({ value: id, label: name }));
  return (
    <Page
      title="Compare runtimes"
      actions={
        <LinkButton icon={ArrowLeft} href={href('runtimes')}>
          All runtimes
        </LinkButton>
      }
      toolbar={
        <>
          <Select label="First runtime" value={from} onChange={setFrom} options={options} />
          <span className="muted">with</span>
          <Select label="Second runtime" value={to} onChange={setTo} options={options} />
          <Button icon={RotateCw} onClick={() => setAsked(asked + 1)}>
            Compare again
          </Button>
        </>
      }
    >
      <div role="region" aria-label="Differences" tabIndex={0} className={styles.comparison}>
        {from === to && <Notice title="Choose two different runtimes" />}
        <Loaded query={query}>
          {({ bundles, configuration, policy }) => (
            <>
              <Part title="Bundles" part={bundles} sides={sides} />
              <Part title="Configuration" part={configuration} sides={sides} />
              <Part title="Policy" part={policy} sides={sides} />
            </>
          )}
        </Loaded>
      </div>
    </Page>
  );
}
