import { BundleSignerCondition } from '../../../api';
import type { CertificateRow, PolicyRow } from '../../../contract/policy';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { navigate } from '../../state/route';
import { List, Section } from '../../ui/content';
import { confirm } from '../../ui/dialog';
import { pickFile, readUpTo } from '../../ui/local-files';
import { readableName } from '../../ui/signer-name';
import { count } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import { RowLink } from '../policy/row-view';
import { usePolicy } from '../policy/store';
import { Dependents, findSigned } from './dependents';

const MAX_FILE_BYTES = 2 ** 21;

export async function addCertificates(): Promise<void> {
  const file = await pickFile();
  if (!file) return;
  const adding = readUpTo(file, MAX_FILE_BYTES).then((source) => client.call('trust.add', { source }));
  const added = await attempt(`Nothing in ${file.name} was trusted`, adding);
  if (!added) return;
  toast({ title: `Trusted ${count(added.length, 'certificate')}` });
  navigate(href('certificates', added[0]?.sha256));
}

const goesBySigner = ({ conditions, permissions }: PolicyRow): boolean =>
  conditions.some(({ type }) => type === BundleSignerCondition) ||
  permissions.some(({ name }) => /\(\s*signer\s*=/.test(name ?? ''));

export async function removeCertificate({ subject, sha256 }: CertificateRow, anchors: string[]): Promise<void> {
  const title = 'The certificate was not removed';
  const signed = await attempt(title, findSigned());
  if (!signed) return;
  const rows = usePolicy.getState().applied.filter(goesBySigner);
  const body = (
    <>
      <p className="wrap">
        A bundle that relies on <strong>{readableName(subject)}</strong> stays installed, but the policy no longer sees
        that signer.
      </p>
      <Dependents sha256={sha256} signed={signed} anchors={anchors} />
      <Section title="Rows that go by a signer" count={rows.length}>
        {rows.length === 0 && <p className="muted">None.</p>}
        <List items={rows} limit={6}>
          {({ key }) => <RowLink name={key} />}
        </List>
      </Section>
    </>
  );
  if (!(await confirm({ title: 'Stop trusting this certificate?', body, action: 'Remove', danger: true }))) return;
  if (await attempt(title, client.call('trust.remove', { sha256 }))) navigate(href('certificates'));
}
