import { type ReactNode, useState } from 'react';
import { isTopic } from '../../../api/event/topics';
import type { Failure } from '../../../contract/declare';
import { client, failureOf } from '../../state/client';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/feedback';
import { Checkbox, Field, Input } from '../../ui/inputs';
import { draftOf, problemsOf, propertiesOf } from '../../ui/property-drafts';
import { PropertyEditor } from '../../ui/property-editor';
import { count } from '../../ui/text';
import { toast } from '../../ui/toast';
import styles from './events.module.css';

const TOPIC_RULE = 'Letters, digits, _ and - between slashes, as in com/acme/tank/FULL.';

function SendDialog({ initial, onClose }: { initial: string; onClose: () => void }): ReactNode {
  const [topic, setTopic] = useState(initial);
  const [drafts, setDrafts] = useState(() => [draftOf()]);
  const [synchronous, setSynchronous] = useState(false);
  const [attempt, setAttempt] = useState<{ busy?: boolean; failure?: Failure }>();
  const problems = problemsOf(drafts, { ignoreCase: false, reserved: ['event.topics'] });
  const valid = isTopic(topic.trim());

  async function send(): Promise<void> {
    if (!valid || problems.size > 0) return setAttempt({});
    setAttempt({ busy: true });
    try {
      const properties = propertiesOf(drafts).map(({ key, type, text = '' }) => ({ key, type, text }));
      const { handlers } = await client.call('events.send', { topic: topic.trim(), properties, synchronous });
      toast({ title: handlers > 0 ? `Sent to ${count(handlers, 'handler')}` : 'Sent, but no handler takes it' });
      onClose();
    } catch (thrown) {
      setAttempt({ failure: failureOf(thrown) });
    }
  }

  const footer = (
    <>
      <Checkbox checked={synchronous} onChange={setSynchronous}>
        Wait for the handlers
      </Checkbox>
      <span className="spacer" />
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary" busy={attempt?.busy}>
        Send
      </Button>
    </>
  );
  return (
    <Dialog
      title="Send an event"
      description="The framework publishes it."
      footer={footer}
      onClose={onClose}
      onSubmit={() => void send()}
    >
      <div className={styles.form}>
        {attempt?.failure && <ErrorNotice failure={attempt.failure} />}
        <Field
          label="Topic"
          hint={TOPIC_RULE}
          error={attempt && !valid ? `This is not a topic. ${TOPIC_RULE}` : undefined}
        >
          {(control) => (
            <Input {...control} data-autofocus value={topic} onChange={(event) => setTopic(event.target.value)} />
          )}
        </Field>
        <PropertyEditor drafts={drafts} problems={attempt ? problems : new Map()} onChange={setDrafts} />
      </div>
    </Dialog>
  );
}

export function openSend(topic = ''): void {
  showDialog((close) => <SendDialog initial={topic} onClose={close} />);
}
