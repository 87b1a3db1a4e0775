import { Copy, FileBadge, Plus, Trash2 } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { CertificateRow } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import { useBundles } from '../../state/bundles';
import { showItem, useParam, useRoute } from '../../state/route';
import { useQuery } from '../../state/use-query';
import { Button } from '../../ui/button';
import { DataTable } from '../../ui/data-table';
import { DetailPane, PaneBody } from '../../ui/detail-pane';
import { EmptyState, Loaded } from '../../ui/feedback';
import { SearchInput } from '../../ui/inputs';
import { Page } from '../../ui/page';
import { permitted } from '../../ui/permitted';
import { NoMatches, NotLoaded } from '../../ui/placeholders';
import type { Column } from '../../ui/table-model';
import { formatDateTime, searchFor } from '../../ui/text';
import { copyText } from '../../ui/toast';
import { usePolicy } from '../policy/store';
import { addCertificates, removeCertificate } from './actions';
import { Dependents } from './dependents';
import { Facts, issuerOf, validityOf } from './facts';

const COLUMNS: Column<CertificateRow>[] = [
  { header: 'Subject', cell: ({ subject }) => readableName(subject), sortBy: ({ subject }) => readableName(subject) },
  { header: 'Issued by', hideBelow: 640, cell: issuerOf, sortBy: issuerOf },
  { header: 'State', width: 116, cell: validityOf },
  {
    header: 'Expires',
    width: 116,
    align: 'end',
    hideBelow: 480,
    cell: ({ notAfter }) => formatDateTime(notAfter).slice(0, 10),
    sortBy: ({ notAfter }) => notAfter,
  },
];

const rowKey = ({ sha256 }: CertificateRow): string => sha256;

function CertificatePane({ certificate }: { certificate: CertificateRow }): ReactNode {
  const { subject, sha256, pem } = certificate;
  const policy = usePolicy((state) => state.policy);
  const bundles = useBundles(({ rows }) => rows);
  const dependents = useQuery(
    'trust.dependents',
    { sha256 },
    useMemo(() => [policy, bundles], [policy, bundles]),
  );
  const actions = (
    <>
      <Button icon={Copy} onClick={() => void copyText(pem, 'the certificate')}>
        Copy as PEM
      </Button>
      <Button icon={Trash2} needs="trust.remove" onClick={() => void removeCertificate(certificate)}>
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
        <Facts certificate={certificate} />
        <Loaded query={dependents}>{(all) => <Dependents dependents={all} />}</Loaded>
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
      detail={open && <CertificatePane certificate={open} />}
    >
      <DataTable
        label="Trusted certificates"
        rows={rows.filter(({ subject, issuer, sha256 }) =>
          matches(`${readableName(subject)} ${readableName(issuer)} ${sha256} ${sha256.replace(/../g, '$&:')}`),
        )}
        columns={COLUMNS}
        rowKey={rowKey}
        defaultSort={{ header: 'Subject' }}
        openKey={openKey}
        onOpen={showItem}
        onDelete={(certificate) => permitted('trust.remove') && void removeCertificate(certificate)}
        empty={empty}
      />
    </Page>
  );
}
