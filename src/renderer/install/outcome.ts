import type { Output } from '../../contract';
import type { BundleRow } from '../../contract/bundles';
import type { Failure } from '../../contract/declare';
import type { Succession } from '../../contract/staging';
import type { Tone } from '../ui/badge';
import type { Item } from './store';

export type Verdict = Output<'staging.plan'>['items'][number];

/** How an item stands, in the words of its badge. Without a tone, it is not known yet. */
export interface Outcome {
  text: string;
  tone?: Tone;
  why?: Failure;
  succession?: Succession;
}

const because = (message: string | undefined): Failure | undefined =>
  message ? { code: 'RESOLVE_ERROR', message } : undefined;

export function forecastOf({ staged, failure, updates }: Item, plan: Verdict | undefined): Outcome {
  if (failure) return { text: 'Cannot install', tone: 'danger', why: failure };
  if (!staged) return { text: 'Reading' };
  if (!plan) return { text: 'Not checked', tone: 'neutral' };
  if (plan.verdict === 'refused') return { text: 'Cannot install', tone: 'danger', why: because(plan.reason) };
  // The plan may still be the one for an earlier choice.
  const succession = updates === undefined ? undefined : plan.succession;
  if (plan.verdict === 'unresolved')
    return { text: 'Will not resolve', tone: 'warning', why: because(plan.reason), succession };
  if (succession?.losesTrust) return { text: 'Loses a signer', tone: 'warning', succession };
  return { text: 'Will resolve', tone: 'success', succession };
}

export function resultOf(
  { bundleId, failure, updates }: Item,
  state: BundleRow['state'] | undefined,
  reason: string | undefined,
): Outcome {
  if (bundleId === undefined)
    return failure ? { text: 'Not installed', tone: 'danger', why: failure } : { text: 'Skipped', tone: 'neutral' };
  if (state === 'INSTALLED') return { text: 'Does not resolve', tone: 'warning', why: failure ?? because(reason) };
  if (failure) return { text: 'Did not start', tone: 'warning', why: failure };
  if (updates !== undefined) return { text: 'Updated', tone: 'success' };
  return { text: state === 'ACTIVE' ? 'Started' : 'Resolved', tone: 'success' };
}
