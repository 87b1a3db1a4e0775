import type { ReactNode } from 'react';
import { BundleSignerCondition } from '../../../api';
import type { Output } from '../../../contract';
import type { CertificateRow, PolicyRow } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { navigate } from '../../state/route';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { List, Section } from '../../ui/content';
import { confirm, Dialog, showDialog } from '../../ui/dialog';
import { ErrorNotice } from '../../ui/feedback';
import { BundleLink } from '../../ui/links';
import { pickFile, readUpTo } from '../../ui/local-files';
import { count } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import { useSubmit } from '../../ui/use-submit';
import { RowLink } from '../policy/row-view';
import { usePolicy } from '../policy/store';
import { Dependents } from './dependents';
import { Facts, validityOf } from './facts';

const MAX_FILE_BYTES = 2 ** 21;

const goesBySigner = ({ conditions, permissions }: PolicyRow): boolean =>
  conditions.some(({ type }) => type === BundleSignerCondition) ||
  permissions.some(({ name }) => /\(\s*signer\s*=/.test(name ?? ''));

function SignerRows(): ReactNode {
  const rows = usePolicy(({ applied }) => applied).filter(goesBySigner);
  return (
    <Section title="Rows that go by a signer" count={rows.length}>
      {rows.length === 0 && <p className="muted">None.</p>}
      <List items={rows} limit={6}>
        {({ key }) => <RowLink name={key} />}
      </List>
    </Section>
  );
}

interface TrustProps {
  name: string;
  source: Uint8Array;
  preview: Output<'trust.preview'>;
  onClose: () => void;
}

function TrustDialog({ name, source, preview: { certificates, bundles }, onClose }: TrustProps): ReactNode {
  const fresh = certificates.filter(({ trusted }) => !trusted);
  const { submit, busy, failure } = useSubmit(async () => {
    await client.call('trust.add', { source });
    onClose();
    toast({ title: `Trusted ${count(fresh.length, 'certificate')}` });
    navigate(href('certificates', fresh[0]?.sha256));
  });
  const footer = (
    <>
      <Button data-autofocus onClick={onClose}>
        Cancel
      </Button>
      <Button type="submit" variant="primary" busy={busy} disabled={fresh.length === 0}>
        {fresh.length > 1 ? `Trust ${count(fresh.length, 'certificate')}` : 'Trust'}
      </Button>
    </>
  );
  return (
    <Dialog
      title={`Trust ${certificates.length > 1 ? 'these certificates' : 'this certificate'}?`}
      description={`The names in ${name} prove nothing. Compare the fingerprint with one that you got from the owner.`}
      footer={footer}
      onClose={onClose}
      onSubmit={submit}
    >
      {failure && <ErrorNotice title="Nothing was trusted" failure={failure} />}
      <List items={certificates} limit={3}>
        {(certificate) => (
          <div className="stack">
            <div className="row">
              <strong className="spacer wrap">{readableName(certificate.subject)}</strong>
              {certificate.trusted && <Badge tone="success">Trusted already</Badge>}
              {validityOf(certificate)}
            </div>
            <Facts certificate={certificate} />
            {certificate.authority && (
              <p className="muted">It is an authority: it vouches for every certificate that it issues.</p>
            )}
          </div>
        )}
      </List>
      <Section title="Bundles that become trusted" count={bundles.length}>
        {bundles.length === 0 && <p className="muted">No installed bundle.</p>}
        <List items={bundles} limit={6}>
          {({ id, signer }) => (
            <>
              <BundleLink id={id} version />
              <p className="muted wrap">Signed by {readableName(signer)}</p>
            </>
          )}
        </List>
      </Section>
      <SignerRows />
    </Dialog>
  );
}

export async function addCertificates(): Promise<void> {
  const file = await pickFile();
  if (!file) return;
  const title = `Nothing in ${file.name} was trusted`;
  const source = await attempt(title, readUpTo(file, MAX_FILE_BYTES));
  const preview = source && (await attempt(title, client.call('trust.preview', { source })));
  if (preview)
    showDialog((close) => <TrustDialog name={file.name} source={source} preview={preview} onClose={close} />);
}

export async function removeCertificate({ subject, sha256 }: CertificateRow): Promise<void> {
  const title = 'The certificate was not removed';
  const dependents = await attempt(title, client.call('trust.dependents', { sha256 }));
  if (!dependents) return;
  const body = (
    <>
      <p className="wrap">
        A bundle that relies on <strong>{readableName(subject)}</strong> stays installed, but the policy no longer sees
        that signer.
      </p>
      <Dependents dependents={dependents} />
      <SignerRows />
    </>
  );
  if (!(await confirm({ title: 'Stop trusting this certificate?', body, action: 'Remove', danger: true }))) return;
  if (await attempt(title, client.call('trust.remove', { sha256 }))) navigate(href('certificates'));
}
