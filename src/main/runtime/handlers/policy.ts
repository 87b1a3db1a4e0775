import { type ConditionalPermissionInfo, IllegalArgumentException, type PermissionInfo } from '../../../api';
import type { Output } from '../../../contract';
import { infoOf } from '../../../contract/permission-info';
import type { policyProcedures } from '../../../contract/policy';
import { callError, failureOf } from '../../../contract/transport/failures';
import type { Kernel } from '../../kernel/kernel';
import type { BundleRecord } from '../../kernel/lifecycle/record';
import { startRefusal } from '../../kernel/lifecycle/starter';
import { signatureWarningOf } from '../../kernel/security/credentials';
import { defaultRows } from '../../kernel/security/default-policy';
import { type Denial, reasonOf, RESERVED_REMEDY } from '../../kernel/security/denials';
import { defectOf, forecastInfo, grant, isGranted, relativePathNoteOf } from '../../kernel/security/granting';
import { PolicySyntaxError, readPolicy } from '../../kernel/security/policy-files';
import type { PolicyState } from '../../kernel/security/policy';
import { Rules } from '../../kernel/security/rules';
import { WiringPolicy } from '../../kernel/security/wiring-policy';
import { forecast } from '../../kernel/wires/preview';
import type { Handlers, RuntimeContext } from '../context';
import { batched, deltaOf } from '../deltas';
import { describeFailure } from '../failures';
import { recordById } from './bundle-rows';
import { resolveAll, startBundle } from './bundles';
import { impactOf } from './impact';
import { credentialsView, denialView, explain, grantView, policyView, reachOf, rowOf, rowView } from './policy-views';
import { trustHandlers } from './trust';

const DEPENDS = {
  by: 'row',
  reason: 'It depends on a condition or a type of permission that a bundle contributes.',
} as const;

/** The resolved bundles with a wire that a policy does not allow. */
function illWired({ container, table }: Kernel, policy: WiringPolicy): BundleRecord[] {
  const wirings = [...container.wirings.values()].filter((wiring) => !policy.permits(wiring));
  return wirings.map(({ revision }) => table.generationOf(revision).record);
}

function preview(kernel: Kernel, rows: ConditionalPermissionInfo[]): Output<'policy.preview'> {
  const policy = new WiringPolicy(kernel, new Rules(kernel, { ...kernel.security.policy.state, rows }));
  return impactOf(kernel, forecast(kernel, { refresh: illWired(kernel, policy), policy }));
}

function parse(kernel: Kernel, source: string | Uint8Array): Output<'policy.parse'> {
  try {
    const { rows, warnings } = readPolicy(source);
    return { rows: rows.map((row) => rowView(kernel, row)), warnings };
  } catch (error) {
    if (!(error instanceof IllegalArgumentException)) throw error;
    const line = error instanceof PolicySyntaxError ? error.line : undefined;
    return { warnings: [], error: { ...failureOf(error), code: 'BAD_REQUEST', line } };
  }
}

/** Refuses a change after which no row decides, where one did, or after which nothing does. */
function refuseEmptying(before: PolicyState, { rows, defaults }: Pick<PolicyState, 'rows' | 'defaults'>): void {
  if (rows.length > 0 || (before.rows.length === 0 && (defaults || !before.defaults))) return;
  const effect = defaults
    ? "so that Permission Admin's default permissions decide"
    : 'which lifts every restriction: bundles could read any file, reach any host and control the runtime';
  throw callError(
    'EMPTY_POLICY',
    `That would leave the policy with no rows${before.rows.length === 0 ? ' and no defaults' : ''}, ${effect}. Nothing was changed.`,
    'If you mean that, confirm it with --allow-empty. "policy reset" goes back to the default policy.',
  );
}

/** Tells clients of changes, and resolves what a change lets resolve. Gives what waits for that resolve. */
function follow(context: RuntimeContext): () => Promise<void> {
  const { kernel, system, emit } = context;
  const { policy, denials } = kernel.security;
  let unresolved = false;
  async function settle(): Promise<void> {
    if (!unresolved) return;
    unresolved = false;
    denials.remove(({ bundle, permission }) => {
      const record = kernel.table.get(bundle.id);
      return !record || isGranted(kernel, record.generation, permission);
    });
    if (kernel.system.state === 'ACTIVE') await resolveAll(context);
    // The reasons why they do not resolve may have changed.
    for (const record of kernel.table.all()) if (record.state === 'INSTALLED') kernel.changes.bundle(record);
  }
  const changed = batched<'policy'>(context, () => {
    emit('policy.changed', { version: policy.state.version });
    void settle();
  });
  const denied = batched<Denial>(context, (batch) => {
    const kept = new Set(denials.all());
    const delta = deltaOf(batch, (denial) => (kept.has(denial) ? denialView(kernel, denial) : undefined));
    emit('denials.changed', { ...delta, total: denials.total });
  });
  system.scope.own(
    kernel.security.observe(() => {
      unresolved = true;
      changed('policy');
    }),
  );
  system.scope.own(denials.observe(denied));
  return settle;
}

export function policyHandlers(context: RuntimeContext): Handlers<typeof policyProcedures> {
  const { kernel } = context;
  const { policy, denials } = kernel.security;
  const settle = follow(context);
  const settled = (): Promise<Output<'policy.get'>> => settle().then(() => policyView(kernel));

  function expect(version: number | undefined): void {
    if (version === undefined || version === policy.state.version) return;
    throw callError('CONFLICT', 'The policy has changed since you read it.', 'Read it again, and repeat your change.');
  }

  async function grantTo(
    record: BundleRecord,
    infos: PermissionInfo[],
    restart = false,
    answered?: Denial,
  ): Promise<Output<'policy.grant'>> {
    const before = record.activation;
    const granted = grantView(kernel, grant(kernel, record.generation, infos));
    denials.remove((denial) => denial === answered);
    await settle();
    try {
      // One that the grant has let resolve has just started.
      if (restart && !startRefusal(record) && (before || !record.activation)) {
        await kernel.starter.pause(record);
        await startBundle(context, record);
      }
      return { policy: policyView(kernel), granted };
    } catch (error) {
      return { policy: policyView(kernel), granted, failure: describeFailure(error) };
    }
  }

  return {
    'policy.get': () => policyView(kernel),
    'policy.parse': ({ source }) => parse(kernel, source),
    'policy.reach': ({ conditions }) => reachOf(kernel, conditions),
    'policy.preview': ({ rows }) => preview(kernel, rows.map(rowOf)),
    async 'policy.replace'({ rows, expectedVersion, refresh, imported, allowEmpty }) {
      expect(expectedVersion);
      const next = { ...policy.state, rows: rows.map(rowOf) };
      if (!allowEmpty) refuseEmptying(policy.state, next);
      policy.setRows(next.rows, imported);
      if (refresh) await kernel.refresher.refresh(illWired(kernel, new WiringPolicy(kernel)));
      return settled();
    },
    'policy.reset'({ expectedVersion }) {
      expect(expectedVersion);
      policy.reset(defaultRows());
      return settled();
    },
    'policy.setLocation'({ location, permissions, allowEmpty }) {
      const infos = permissions?.map(infoOf);
      if (location === undefined && !allowEmpty) refuseEmptying(policy.state, { ...policy.state, defaults: infos });
      if (location === undefined) policy.setDefaults(infos);
      else policy.setLocation(location, infos);
      return settled();
    },
    'policy.check'({ bundleId, permission }) {
      const [record, info] = [recordById(kernel, bundleId), infoOf(permission)];
      const verdict = forecastInfo(kernel, record.generation, info);
      const defect = defectOf(kernel, info);
      if (defect && verdict?.allowed === false) throw callError('BAD_REQUEST', defect);
      if (!verdict) return { answer: 'depends', ruling: DEPENDS };
      const { ruling, grant } = explain(kernel, record, info, verdict);
      const reason = [ruling.reason, relativePathNoteOf(info)].filter(Boolean).join(' ');
      return { answer: verdict.allowed ? 'allowed' : 'denied', ruling: { ...ruling, reason }, grant };
    },
    'policy.grant': ({ bundleId, permissions, restart }) =>
      grantTo(recordById(kernel, bundleId), permissions.map(infoOf), restart),
    'policy.credentials'({ bundleId }) {
      const { generation } = recordById(kernel, bundleId);
      return {
        ...credentialsView(kernel, generation),
        signatureWarning: signatureWarningOf(generation, generation.credentials),
      };
    },

    'denials.list': () => ({
      denials: denials.all().map((denial) => denialView(kernel, denial)),
      total: denials.total,
    }),
    'denials.grant'({ id, restart }) {
      const denial = denials.all().find((candidate) => candidate.id === id);
      if (!denial) throw callError('NOT_FOUND', `There is no denial ${id}.`, 'It may have been granted or dismissed.');
      if (denial.verdict.by === 'reserved') throw callError('BAD_REQUEST', reasonOf(denial.verdict), RESERVED_REMEDY);
      const record = recordById(kernel, denial.bundle.id);
      return grantTo(record, [denial.permission], restart, denial);
    },
    'denials.dismiss'({ ids }) {
      denials.remove(({ id }) => ids?.includes(id) ?? true);
      return {};
    },

    ...trustHandlers(kernel, settle),
  };
}
