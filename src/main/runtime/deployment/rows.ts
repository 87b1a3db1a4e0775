import type { DeploymentPlan, PackageRow } from '../../../contract/deployments';
import { isEdited } from '../../services/deployment/item-processor';
import type { PackageRecord } from '../../store/deployment-records';
import { recordAt } from './checks';
import { bundlesOf, Header } from './manifest';
import type { Site } from './site';
import type { PackageVersion } from './version';

export type Identity = Pick<
  DeploymentPlan,
  'name' | 'version' | 'title' | 'description' | 'icon' | 'region' | 'signers'
>;

export function signersOf({ kernel }: Site, { signers }: Pick<PackageRecord, 'signers'>): PackageRow['signers'] {
  return signers.map((signer) => ({
    subject: signer.chain[0]?.subject ?? signer.name,
    trusted: kernel.security.trust.chainOf(signer) !== undefined,
  }));
}

export function identityOf(site: Site, one: PackageVersion): Identity {
  const { name, version, icon, region } = one.record;
  const headers = one.headers();
  const [title, description] = [headers?.get(Header.NAME), headers?.get(Header.DESCRIPTION)];
  return { name, version, title, description, icon, region, signers: signersOf(site, one.record) };
}

export function packageRow(site: Site, one: PackageVersion): PackageRow {
  const { record } = one;
  const kinds = [...site.formats.values()].flatMap((format) => format.kinds);
  const claims = Map.groupBy(site.owners.of(record.name), ({ resource }) => resource);
  const itemsOf = (path: string): PackageRow['resources'][number]['items'] =>
    (claims.get(path) ?? []).flatMap((claim) => {
      const kind = kinds.find(({ collection }) => collection === claim.collection);
      return kind ? { noun: kind.noun, key: claim.key, edited: isEdited(kind, claim) } : [];
    });
  return {
    ...identityOf(site, one),
    previous: site.store.package(record.name, 'previous')?.version,
    headers: [...(one.headers() ?? [])].map(([name, value]) => ({ name, value })),
    bundles: bundlesOf(record).map((section) => ({ ...section.bundle, id: recordAt(site, section)?.id })),
    resources: record.resources
      .filter(({ bundle }) => !bundle)
      .map(({ path, size, processor }) => ({ path, size, processor, items: itemsOf(path) })),
  };
}
