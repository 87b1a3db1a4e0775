import { Copy, FileBadge, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CertificateRow } from '../../../contract/policy';
import { showItem, useParam, useRoute } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Status } from '../../ui/badge';
import { Button } from '../../ui/button';
import { KeyValues } from '../../ui/content';
import { DataTable } from '../../ui/data-table';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { EmptyState, Loaded } from '../../ui/feedback';
import { SearchInput } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { permitted } from '../../ui/permitted';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import { readableName } from '../../ui/signer-name';
import type { Column } from '../../ui/table-model';
import { formatDateTime, searchFor } from '../../ui/text';
import { copyText } from '../../ui/toast';
import { usePolicy } from '../policy/store';
import { addCertificates, removeCertificate } from './actions';
import { Dependents, useSigned } from './dependents';

const SOON = 30 * 86_400_000;

function validityOf({ notBefore, notAfter }: CertificateRow): ReactNode {
  const now = Date.now();
  if (now > notAfter) return <Status tone="danger">Expired</Status>;
  if (now < notBefore) return <Status tone="warning">Not valid yet</Status>;
  return now > notAfter - SOON ? <Status tone="warning">Expires soon</Status> : <Status tone="success">Valid</Status>;
}

const issuerOf = ({ issuer, subject }: CertificateRow): string =>
  issuer === subject ? 'Itself' : readableName(issuer);

const COLUMNS: Column<CertificateRow>[] = [
  { header: 'Subject', cell: ({ subject }) => readableName(subject), sortBy: ({ subject }) => subject },
  { header: 'Issued by', hideBelow: 640, cell: issuerOf, sortBy: issuerOf },
  { header: 'State', width: 116, cell: validityOf },
  {
    header: 'Expires',
    width: 96,
    align: 'end',
    hideBelow: 480,
    cell: ({ notAfter }) => formatDateTime(notAfter).slice(0, 10),
    sortBy: ({ notAfter }) => notAfter,
  },
];

const rowKey = ({ sha256 }: CertificateRow): string => sha256;

function CertificatePane({ certificate, anchors }: { certificate: CertificateRow; anchors: string[] }): ReactNode {
  const { subject, serial, notBefore, notAfter, sha256, pem } = certificate;
  const signed = useSigned();
  const actions = (
    <>
      <Button icon={Copy} onClick={() => void copyText(pem, 'the certificate')}>
        Copy as PEM
      </Button>
      <Button icon={Trash2} needs="trust.remove" onClick={() => void removeCertificate(certificate, anchors)}>
        Remove…
      </Button>
    </>
  );
  return (
    <DetailPane
      label="Certificate"
      title={readableName(subject)}
      subtitle={validityOf(certificate)}
      actions={actions}
      onClose={() => showItem(undefined)}
    >
      <PaneBody>
        <KeyValues
          items={[
            ['Issued by', issuerOf(certificate)],
            ['Valid from', formatDateTime(notBefore)],
            ['Valid until', formatDateTime(notAfter)],
            ['Serial number', <code key="serial">{serial}</code>],
            ['SHA-256', <code key="sha256">{sha256}</code>],
          ]}
        />
        <Loaded query={signed}>{(all) => <Dependents sha256={sha256} signed={all} anchors={anchors} />}</Loaded>
      </PaneBody>
    </DetailPane>
  );
}

export default function CertificatesPage(): ReactNode {
  const policy = usePolicy((state) => state.policy);
  const { data: rows, failure } = useQuery('trust.list', {}, policy);
  const openKey = useRoute(({ item }) => item);
  const [search, setSearch] = useParam('q');
  if (!rows)
    return (
      <Page title="Certificates">
        <NotLoaded failure={failure} />
      </Page>
    );
  const matches = searchFor(search);
  const anchors = rows.map(rowKey);
  const open = rows.find(({ sha256 }) => sha256 === openKey);
  const empty =
    rows.length > 0 ? (
      <NoMatches what="certificates" onClear={() => setSearch('')} />
    ) : (
      <EmptyState icon={FileBadge} title="No certificate is trusted">
        The policy sees a bundle’s signer only if a trusted certificate vouches for it. Add the signer’s certificate, or
        its authority’s, from a PEM, DER or PKCS #7 file.
      </EmptyState>
    );
  return (
    <Page
      title="Certificates"
      summary={rows.length > 0 && `${rows.length} trusted`}
      actions={
        <Button variant="primary" icon={Plus} needs="trust.add" onClick={() => void addCertificates()}>
          Trust a certificate…
        </Button>
      }
      toolbar={rows.length > 0 && <SearchInput label="Search certificates" value={search} onChange={setSearch} />}
      detail={open && <CertificatePane certificate={open} anchors={anchors} />}
    >
      <DataTable
        label="Trusted certificates"
        rows={rows.filter(({ subject, issuer, sha256 }) =>
          matches(`${readableName(subject)} ${readableName(issuer)} ${sha256}`),
        )}
        columns={COLUMNS}
        rowKey={rowKey}
        defaultSort={{ header: 'Subject' }}
        openKey={openKey}
        onOpen={showItem}
        onDelete={(certificate) => permitted('trust.remove') && void removeCertificate(certificate, anchors)}
        empty={empty}
      />
    </Page>
  );
}
