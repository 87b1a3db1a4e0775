// The policy's things as the contract shows them.
import {
  ConditionalPermissionInfo,
  ConditionInfo,
  describePermission,
  PermissionFactory,
  PermissionInfo,
} from '../../../api';
import { findPermissionType } from '../../../api/permissions/catalogue';
import type * as contract from '../../../contract/policy';
import type { Artifact } from '../../kernel/content/artifact';
import type { Kernel } from '../../kernel/kernel';
import { candidateGeneration, candidateRecord } from '../../kernel/lifecycle/candidates';
import type { BundleRecord, Generation } from '../../kernel/lifecycle/record';
import { problemOf } from '../../kernel/security/conditions';
import { contributorOf } from '../../kernel/security/contributions';
import { defaultRows } from '../../kernel/security/default-policy';
import { type Denial, reasonOf } from '../../kernel/security/denials';
import type { Verdict } from '../../kernel/security/domain';
import { grantRow, isGranted } from '../../kernel/security/granting';
import { doubtAbout, writePolicy } from '../../kernel/security/policy-files';
import { publicPartOf } from '../../kernel/security/signing';

export const infoOf = ({ type, name, actions }: contract.PermissionFields): PermissionInfo =>
  new PermissionInfo(type, name, actions);

export function rowOf({ decision, conditions, permissions, name }: contract.RowFields): ConditionalPermissionInfo {
  return new ConditionalPermissionInfo({
    decision,
    conditions: conditions.map(({ type, args }) => new ConditionInfo(type, args)),
    permissions: permissions.map(infoOf),
    name,
  });
}

function permissionView(info: PermissionInfo): contract.PermissionView {
  const { type, name, actions } = info;
  return { type, name, actions, encoded: String(info), ...describePermission(info) };
}

function warningsOf(kernel: Kernel, { decision, conditions, permissions }: ConditionalPermissionInfo): string[] {
  const effect = decision === 'deny' ? 'It counts as satisfied, so the row still denies.' : 'The row allows nothing.';
  const unbuilt = conditions.flatMap((info) => {
    const problem = problemOf(kernel, info);
    return problem ? [`The condition ${info} cannot be built. ${problem} ${effect}`] : [];
  });
  const isContributed = ({ type }: PermissionInfo): boolean =>
    !findPermissionType(type) && contributorOf(kernel, PermissionFactory, type) !== undefined;
  return [...unbuilt, ...permissions.flatMap((info) => (isContributed(info) ? [] : (doubtAbout(info) ?? [])))];
}

export function rowView(kernel: Kernel, row: ConditionalPermissionInfo): contract.PolicyRow {
  return {
    decision: row.decision,
    name: row.name,
    conditions: row.conditions.map(({ type, args }) => ({ type, args: [...args] })),
    permissions: row.permissions.map(permissionView),
    encoded: String(row),
    warnings: warningsOf(kernel, row),
  };
}

export function policyView(kernel: Kernel): contract.Policy {
  const { version, rows, locations, defaults } = kernel.security.policy.state;
  const text = writePolicy(rows);
  return {
    version,
    rows: rows.map((row) => rowView(kernel, row)),
    text,
    isDefault: text === writePolicy(defaultRows()),
    locations: [...locations].map(([location, infos]) => ({ location, permissions: infos.map(permissionView) })),
    defaults: defaults?.map(permissionView),
  };
}

/** What decided, and if it denied, the row that would allow. */
export function explain(
  kernel: Kernel,
  record: BundleRecord | undefined,
  permission: PermissionInfo,
  verdict: Verdict,
): Pick<contract.Denial, 'ruling' | 'grant'> {
  const grantable = record && !verdict.allowed && verdict.by !== 'local';
  return {
    ruling: { by: verdict.by, row: verdict.row?.name, reason: reasonOf(verdict) },
    grant: grantable ? rowView(kernel, grantRow(record, [permission])) : undefined,
  };
}

export function denialView(kernel: Kernel, { permission, verdict, chain, ...rest }: Denial): contract.Denial {
  const explanation = explain(kernel, kernel.table.get(rest.bundle.id), permission, verdict);
  return { ...rest, permission: permissionView(permission), chain: [...chain], ...explanation };
}

export function credentialsView(kernel: Kernel, generation: Generation): contract.Credentials {
  const { signers = [], permissions, warnings = [] } = generation.credentials;
  return {
    signers: signers.map((signer) => {
      const trusted = kernel.security.trust.chainOf(signer);
      return { trusted: trusted !== undefined, chain: (trusted ?? signer.chain).map(publicPartOf) };
    }),
    permissions: permissions
      ?.map((text) => PermissionInfo.parse(text))
      .map((info) => ({ ...permissionView(info), granted: isGranted(kernel, generation, info) })),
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
