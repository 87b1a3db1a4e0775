// What a check is about, as plain data. A request copies what it is given, so its key and its answer cannot part.
import { IllegalArgumentException } from '../errors';
import type { Properties } from '../filter';
import { FilterValue } from '../filter-match';
import { Version } from '../version';
import { copyList, copyStrings, optionalString, refuse, requireObject, requireString } from './arguments';
import { spellingsOf } from './locations';
import { matchDistinguishedNameChain } from './signer-chain';

/** For each trusted signer, the distinguished names from its own to the root's. */
export type SignerChains = readonly (readonly string[])[];

export interface BundleSubject {
  readonly id: number;
  readonly location: string;
  /** The symbolic name. */
  readonly name?: string;
  readonly signers?: SignerChains;
}

export interface AdaptSubject {
  readonly adaptClass: string;
  readonly bundle: BundleSubject;
}

export interface PackageSubject {
  readonly name: string;
  readonly exporter: BundleSubject;
}

export interface ServiceSubject {
  readonly names: readonly string[];
  readonly properties: Properties;
  /** Absent once the service is unregistered. */
  readonly registrant?: BundleSubject;
}

export interface CapabilitySubject {
  readonly namespace: string;
  readonly attributes: Properties;
  readonly provider: BundleSubject;
}

export interface EndpointSubject {
  readonly properties: Properties;
  readonly localFrameworkUuid?: string;
}

export interface DeploymentSubject {
  readonly name: string;
  readonly signers?: SignerChains;
}

/** What a filter sees. */
export type Attributes = Map<string, unknown>;

class Signers extends FilterValue {
  constructor(readonly chains: SignerChains) {
    super();
  }

  matchesText(pattern: string): boolean {
    return this.chains.some((chain) => {
      try {
        return matchDistinguishedNameChain(pattern, chain);
      } catch (error) {
        if (error instanceof IllegalArgumentException) return false;
        throw error;
      }
    });
  }
}

export function signedAttributes(name: string | undefined, signers: SignerChains = []): Attributes {
  const attributes: Attributes = new Map();
  const chains = copyList(signers, 'The signers', (chain) => copyStrings(chain, 'The distinguished names'));
  if (name !== undefined) attributes.set('name', name);
  return chains.length > 0 ? attributes.set('signer', new Signers(chains)) : attributes;
}

export function bundleAttributes(bundle: BundleSubject): Attributes {
  const { id, location, name, signers } = requireObject(bundle, 'The bundle');
  if (!Number.isSafeInteger(id)) refuse('The bundle has no id.', 'Pass { id, location, name, signers }.');
  return signedAttributes(optionalString(name, 'The symbolic name'), signers)
    .set('id', BigInt(id))
    .set('location', spellingsOf(requireString(location, 'The location')));
}

/** Stands for a value that a filter can find present, but cannot compare. */
const OPAQUE = Object.freeze({});
const MAX_LIST_DEPTH = 4;

function copyValue(value: unknown, depth: number): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return OPAQUE;
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  if (value instanceof Version) return Version.tryParse(String(value)) ?? OPAQUE;
  if (depth === MAX_LIST_DEPTH || !(Array.isArray(value) || value instanceof Set)) return OPAQUE;
  return Array.from(value, (element: unknown) => copyValue(element, depth + 1));
}

export function copyProperties(properties: Properties, keys: 'exact' | 'lower case'): Attributes {
  const copy: Attributes = new Map();
  for (const key of Object.keys(requireObject(properties, 'The set of properties'))) {
    copy.set(keys === 'exact' ? key : key.toLowerCase(), copyValue(properties[key], 0));
  }
  return copy;
}

function identify(value: unknown): string {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (Array.isArray(value)) return `[${value.map(identify).join()}]`;
  if (value instanceof Signers) return `signers${identify(value.chains)}`;
  return `${typeof value}:${String(value)}`;
}

/** Text that differs whenever a filter could tell the attributes apart. */
export function identityOf(...sets: Attributes[]): string {
  return identify(sets.map((attributes) => [...attributes]));
}
