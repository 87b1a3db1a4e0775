import { Fragment, type ReactNode } from 'react';
import type { CertificateRow } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import { Status } from '../../ui/badge';
import { KeyValues } from '../../ui/content';
import { formatDateTime } from '../../ui/text';

const SOON = 30 * 86_400_000;

export function validityOf({ notBefore, notAfter }: CertificateRow): ReactNode {
  const now = Date.now();
  if (now > notAfter) return <Status tone="danger">Expired</Status>;
  if (now < notBefore) return <Status tone="warning">Not valid yet</Status>;
  return now > notAfter - SOON ? <Status tone="warning">Expires soon</Status> : <Status tone="success">Valid</Status>;
}

export const issuerOf = ({ issuer, subject }: CertificateRow): string =>
  issuer === subject ? 'Itself' : readableName(issuer);

/** In pairs, as keytool and browsers show it. It wraps after every eighth. */
const fingerprintOf = (sha256: string): ReactNode =>
  sha256
    .toUpperCase()
    .match(/.{16}/g)
    ?.map((part, index) => (
      <Fragment key={index}>
        {part.replace(/..(?!$)/g, '$&:')}
        {index < 3 && ':'}
        <wbr />
      </Fragment>
    ));

export function Facts({ certificate }: { certificate: CertificateRow }): ReactNode {
  const { serial, notBefore, notAfter, sha256 } = certificate;
  return (
    <KeyValues
      items={[
        ['Issued by', issuerOf(certificate)],
        ['Valid from', formatDateTime(notBefore)],
        ['Valid until', formatDateTime(notAfter)],
        ['Serial number', <code key="serial">{serial}</code>],
        ['SHA-256', <code key="sha256">{fingerprintOf(sha256)}</code>],
      ]}
    />
  );
}
