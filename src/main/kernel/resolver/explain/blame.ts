import { Namespace } from '../../../../api';
import type { Requirement, Revision } from '../../module/revision';
import { append } from '../collections';
import { Attachment, type Member } from '../model';
import { cascade, type Fall } from '../prune';
import type { Cause, Finding } from './findings';

/** The way from a bundle down to a root cause. Bundles share the rest of their way. */
export interface Trail {
  readonly cause: Cause;
  /** Where it ends. */
  readonly finding: Finding;
  readonly length: number;
  /** No requirement means that `from` is a fragment of `to`. */
  readonly step?: { readonly from: Revision; readonly to: Revision; readonly requirement?: Requirement };
  readonly rest?: Trail;
}

/** Bundles times causes can be huge. Past this, a cause is traced only to bundles that no other one blocks. */
const MOST_TRAILS = 500_000;

function extend(rest: Trail, member: Member, { slot, after }: Fall): Trail {
  const from = member.revision;
  const to = after.revision;
  const requirement = slot?.requirement;
  // A fragment and its attachments are one bundle.
  if (from === to || (requirement?.namespace === Namespace.HOST && after instanceof Attachment)) return rest;
  return { cause: rest.cause, finding: rest.finding, length: rest.length + 1, step: { from, to, requirement }, rest };
}

function trailsOf(cause: Cause, follow: boolean): Map<Member, Trail> {
  const trails = new Map<Member, Trail>();
  for (const finding of cause.findings.toReversed()) trails.set(finding.member, { cause, finding, length: 0 });
  if (!follow) return trails;
  for (const [member, fall] of cascade(cause.findings.map((finding) => finding.member))) {
    if (fall) trails.set(member, extend(trails.get(fall.after) as Trail, member, fall));
  }
  return trails;
}

/**
 * The causes that block each member. A cause blocks what would fail if it stood alone. Where every provider fails, but
 * each for another cause, the causes of the preferred provider are blamed.
 */
export function blame(causes: readonly Cause[]): Map<Member, Trail[]> {
  const blamed = new Map<Member, Trail[]>();
  let count = 0;
  for (const cause of causes) {
    const trails = trailsOf(cause, count < MOST_TRAILS);
    count += trails.size;
    for (const [member, trail] of trails) append(blamed, member, trail);
  }
  for (const [member, fall] of cascade(causes.flatMap(({ findings }) => findings.map((finding) => finding.member)))) {
    if (!fall || blamed.has(member)) continue;
    const after = fall.slot?.offers[0]?.member ?? fall.after;
    const inherited = blamed.get(after)?.slice(0, count < MOST_TRAILS ? undefined : 1) ?? [];
    count += inherited.length;
    blamed.set(
      member,
      inherited.map((trail) => extend(trail, member, { slot: fall.slot, after })),
    );
  }
  return blamed;
}
