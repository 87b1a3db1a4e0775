import { Copy, ListFilter } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SeenEvent } from '../../../contract/events';
import { setParams } from '../../state/route';
import { Button } from '../../ui/button';
import { KeyValues, Section } from '../../ui/content';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { BundleLink } from '../../ui/links';
import { PropertyList } from '../../ui/property-list';
import { formatTime } from '../../ui/text';
import { copyText } from '../../ui/toast';

export function EventPane({ event, onClose }: { event: SeenEvent; onClose: () => void }): ReactNode {
  const { topic, time, publisher, publisherId, synchronous, properties } = event;
  const text = [topic, ...properties.map(({ key, value }) => `${key}=${value}`)].join('\n');
  const actions = (
    <>
      <Button icon={ListFilter} onClick={() => setParams({ topics: topic })}>
        Watch only this topic
      </Button>
      <Button icon={Copy} onClick={() => void copyText(text, 'the event')}>
        Copy
      </Button>
    </>
  );
  return (
    <DetailPane label="Event" title={topic} subtitle={formatTime(time)} actions={actions} onClose={onClose}>
      <PaneBody>
        <KeyValues
          items={[
            ['Publisher', <BundleLink key="publisher" id={publisherId} label={publisher} />],
            ['Delivery', synchronous ? 'Sent' : 'Posted'],
          ]}
        />
        <Section title="Properties" count={properties.length}>
          <PropertyList items={properties} />
        </Section>
      </PaneBody>
    </DetailPane>
  );
}
