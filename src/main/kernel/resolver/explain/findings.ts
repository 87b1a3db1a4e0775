import type { Capability, Requirement, Revision } from '../../module/revision';
import type { CauseKind } from '../diagnosis';
import type { Member } from '../model';
import type { Veto } from '../problem';

/** Something installed that nearly satisfies a requirement. */
export type NearMiss = { readonly capability: Capability } & (
  | { readonly why: 'version' | 'attributes' | 'similar-name' | 'not-effective' | 'no-host' }
  /** It has the name, but as another kind of thing: a bundle for a package, a fragment for a bundle. */
  | { readonly why: 'other-kind' }
  | { readonly why: 'mandatory'; readonly attributes: readonly string[] }
  | { readonly why: 'vetoed'; readonly veto: Veto }
  | { readonly why: 'substituted'; readonly by: Revision }
);

/** One step of a chain: `from` gets `name` from `to`. */
export interface Link {
  readonly from: Revision;
  readonly to: Revision;
  readonly name: string;
  /** The requirement that was wired, unless `from` exports the package itself or has it through Require-Bundle. */
  readonly requirement?: Requirement;
  /** What `to` offers. */
  readonly capability: Capability;
  /** The capability of `from` that drags this one along. */
  readonly through?: Capability;
}

export interface Conflict {
  readonly subject: Revision;
  readonly packageName: string;
  /** How the subject sees the package itself. */
  readonly own: Link;
  readonly other: readonly Link[];
}

export type Amendment =
  | { readonly change: 'widen' | 'optional'; readonly from: Requirement; readonly to: Requirement }
  | { readonly change: 'import'; readonly from?: undefined; readonly to: Requirement };

export interface Fix {
  readonly amendments: readonly Amendment[];
  readonly refresh: readonly Revision[];
}

export interface Unmet {
  readonly type: 'unmet';
  readonly kind: Exclude<CauseKind, 'singleton' | 'uses' | 'gave-up'>;
  readonly requirement: Requirement;
  /** The closest first. */
  readonly nearMisses: readonly NearMiss[];
}

/** Why one bundle fails by itself, not yet in words. */
export type Fault =
  | Unmet
  | { readonly type: 'vetoed'; readonly veto: Veto }
  | { readonly type: 'singleton'; readonly rival: Revision; readonly stale: boolean }
  | { readonly type: 'superseded'; readonly rival: Revision; readonly host: Revision }
  | { readonly type: 'late'; readonly host: Revision }
  | { readonly type: 'uses'; readonly conflict?: Conflict; readonly fix?: Fix }
  | { readonly type: 'gave-up'; readonly outcome: 'timeout' | 'cancelled' };

export interface Finding<F extends Fault = Fault> {
  readonly member: Member;
  readonly fault: F;
}

/** The findings that one remedy would mend. */
export interface Cause {
  readonly id: string;
  readonly findings: readonly [Finding, ...Finding[]];
}
