// The policy's things as the contract shows them.
import { ConditionalPermissionInfo, ConditionInfo, describePermission, PermissionInfo } from '../../../api';
import type { Output } from '../../../contract';
import { infoOf } from '../../../contract/permission-info';
import type * as contract from '../../../contract/policy';
import type { Artifact } from '../../kernel/content/artifact';
import type { Kernel } from '../../kernel/kernel';
import { candidateGeneration, candidateRecord } from '../../kernel/lifecycle/candidates';
import type { BundleRecord, Generation } from '../../kernel/lifecycle/record';
import { isBuiltIn, meetsBuiltIn, problemOf, stopsShort } from '../../kernel/security/conditions';
import { defaultRows } from '../../kernel/security/default-policy';
import { type Denial, partyOf, reasonOf } from '../../kernel/security/denials';
import type { Verdict } from '../../kernel/security/domain';
import {
  caveatOf,
  defectOf,
  type Grant,
  grantRow,
  isContributed,
  isGranted,
  linkWarningOf,
  pastLink,
} from '../../kernel/security/granting';
import { writePolicy } from '../../kernel/security/policy-files';
import { publicPartOf } from '../../kernel/security/signing';

export function rowOf({ decision, conditions, permissions, name }: contract.RowFields): ConditionalPermissionInfo {
  return new ConditionalPermissionInfo({
    decision,
    conditions: conditions.map(({ type, args }) => new ConditionInfo(type, args)),
    permissions: permissions.map(infoOf),
    name,
  });
}

function permissionView(kernel: Kernel, info: PermissionInfo): contract.PermissionView {
  const { type, name, actions } = info;
  const view = { type, name, actions, encoded: String(info), ...describePermission(info) };
  // Only its own bundle knows what such a type means.
  if (isContributed(kernel, info))
    return { ...view, text: [`${type.split('.').at(-1)}:`, actions, name].filter(Boolean).join(' ') };
  const caveat = caveatOf(kernel, info);
  return caveat ? { ...view, caveat, risk: defectOf(kernel, info) ? 'none' : view.risk } : view;
}

const viewsOf = (kernel: Kernel, infos: readonly PermissionInfo[]): contract.PermissionView[] =>
  infos.map((info) => permissionView(kernel, info));

export const grantView = (kernel: Kernel, { permissions, warnings }: Grant): contract.GrantReport => ({
  permissions: viewsOf(kernel, permissions),
  warnings: [...warnings],
});

function warningsOf(kernel: Kernel, { decision, conditions, permissions }: ConditionalPermissionInfo): string[] {
  const effect = decision === 'deny' ? 'It counts as satisfied, so the row still denies.' : 'The row allows nothing.';
  const unbuilt = conditions.flatMap((info) => {
    const problem = problemOf(kernel, info);
    if (problem) return [`The condition ${info} cannot be built. ${problem} ${effect}`];
    const short = `The condition ${info} matches no bundle, since a pattern must cover the signer's whole chain. End it with "; -".`;
    return stopsShort(kernel, info) ? [short] : [];
  });
  const links = decision === 'allow' ? permissions.flatMap((info) => linkWarningOf(info) ?? []) : [];
  return [...unbuilt, ...permissions.flatMap((info) => defectOf(kernel, info) ?? []), ...links];
}

export function rowView(kernel: Kernel, row: ConditionalPermissionInfo): contract.PolicyRow {
  return {
    decision: row.decision,
    name: row.name,
    conditions: row.conditions.map(({ type, args }) => ({ type, args: [...args] })),
    permissions: viewsOf(kernel, row.permissions),
    encoded: String(row),
    warnings: warningsOf(kernel, row),
  };
}

export function policyView(kernel: Kernel): contract.Policy {
  const { version, rows, locations, defaults, personal } = kernel.security.policy.state;
  const owners = new Map(personal.flatMap((grant) => ('row' in grant ? [[grant.row, grant.bundleId]] : [])));
  const text = writePolicy(rows);
  return {
    version,
    rows: rows.map((row) => ({ ...rowView(kernel, row), grantedTo: owners.get(row.name ?? '') })),
    text,
    isDefault: text === writePolicy(defaultRows()),
    locations: [...locations].map(([location, infos]) => ({ location, permissions: viewsOf(kernel, infos) })),
    defaults: defaults && viewsOf(kernel, defaults),
  };
}

export function reachOf({ security, table }: Kernel, fields: contract.RowFields['conditions']): Output<'policy.reach'> {
  const conditions = fields.map(({ type, args }) => new ConditionInfo(type, args));
  const meets = ({ generation, isSystem }: BundleRecord): boolean =>
    !isSystem && meetsBuiltIn(conditions, security.subjectOf(generation));
  const bundles = [...table.all()].filter(meets).map(({ generation }) => partyOf(generation));
  return { bundles, depends: !conditions.every(isBuiltIn) };
}

/** What decided, and if it denied, the row that would allow. */
export function explain(
  kernel: Kernel,
  record: BundleRecord | undefined,
  permission: PermissionInfo,
  verdict: Verdict,
): Pick<contract.Denial, 'ruling' | 'grant'> {
  const grantable = record && !verdict.allowed && verdict.by !== 'local' && verdict.by !== 'reserved';
  return {
    ruling: { by: verdict.by, row: verdict.row?.name, reason: reasonOf(verdict) },
    grant: grantable ? rowView(kernel, grantRow(record, [pastLink(permission) ?? permission])) : undefined,
  };
}

export function denialView(kernel: Kernel, { permission, verdict, chain, ...rest }: Denial): contract.Denial {
  const explanation = explain(kernel, kernel.table.get(rest.bundle.id), permission, verdict);
  const view = permissionView(kernel, permission);
  const risk = verdict.by === 'reserved' ? 'critical' : view.risk;
  return { ...rest, permission: { ...view, risk }, chain: [...chain], ...explanation };
}

export function credentialsView(kernel: Kernel, generation: Generation): contract.Credentials {
  const { signers = [], permissions, warnings = [] } = generation.credentials;
  return {
    signers: signers.map((signer) => {
      const trusted = kernel.security.trust.chainOf(signer);
      const chain = (trusted ?? signer.chain).map(publicPartOf);
      return { trusted: trusted !== undefined, chain, signedAt: kernel.security.trust.signingTimeOf(signer) };
    }),
    permissions: permissions
      ?.map((text) => PermissionInfo.parse(text))
      .map((info) => ({ ...permissionView(kernel, info), granted: isGranted(kernel, generation, info) })),
    warnings: [...warnings],
  };
}

/** For an install dialog. `place` is the location that the artifact would get, or the bundle that it would update. */
export function describeCandidate(
  kernel: Kernel,
  artifact: Artifact,
  place: string | BundleRecord = 'upload:',
): contract.Credentials {
  const name = 'The bundle';
  const generation =
    typeof place === 'string'
      ? candidateRecord(kernel, kernel.installer.nextId, place, artifact, name).generation
      : candidateGeneration(kernel, place, artifact, name);
  return credentialsView(kernel, generation);
}
