// The ways in which a permission's name selects things: by wildcard, or by filter.
import { InvalidSyntaxException } from '../errors';
import { type AttributeLookup, matchNode } from '../filter-match';
import { escapeFilterValue, type FilterNode, parseFilter } from '../filter-syntax';
import type { Actions } from './actions';
import { refuse } from './arguments';
import type { Scope } from './permission';

/** A thing that a grant selects by one of its names, or by a filter over its attributes. */
export interface Selectable {
  readonly names: readonly string[];
  readonly attribute: AttributeLookup;
}

export const isFilter = (name: string): boolean => name.trimStart().startsWith('(');
export const isDottedWildcard = (name: string): boolean => name === '*' || name.endsWith('.*');
export const equalsFilter = (key: string, value: unknown): string => `(${key}=${escapeFilterValue(String(value))})`;

export function requireName(name: string): string {
  return name === '' ? refuse('The name is empty.', 'Give a name, or "*" for all.') : name;
}

/** `a.*` covers `a.b`, `a.b.*` and itself, but not `a`. A star anywhere else is an ordinary character. */
export function coversDottedName(pattern: string, name: string): boolean {
  if (!isDottedWildcard(pattern)) return pattern === name;
  return name.length >= pattern.length && name.startsWith(pattern.slice(0, -1));
}

export function dottedScope(name: string): Scope<string> {
  return { name, target: requireName(name), covers: (other) => coversDottedName(name, other) };
}

export function readFilter(name: string): FilterNode {
  try {
    return parseFilter(name.trim());
  } catch (error) {
    if (!(error instanceof InvalidSyntaxException)) throw error;
    return refuse(error.message, error.remedy ?? 'Correct the filter.', error);
  }
}

function filterScope(name: string): Scope<Selectable> {
  const filter = readFilter(name);
  return { name, covers: (target) => matchNode(filter, target.attribute) };
}

export function starOrFilterScope(name: string): Scope<Selectable> {
  if (name.trim() !== '*') return filterScope(name);
  return { name, target: { names: [], attribute: () => undefined }, covers: () => true };
}

/** A family of permissions that take a dotted name, or for one action a filter, in which `key` is that name. */
export class NameOrFilter {
  constructor(
    private readonly key: string,
    private readonly actions: Actions,
    private readonly action: string,
  ) {}

  named(name: string, mask: number): Scope<Selectable> {
    requireName(name.trim());
    if (isFilter(name)) {
      this.#requireAction(mask, 'A filter');
      return filterScope(name);
    }
    return {
      name,
      target: { names: [name], attribute: (key) => (key === this.key ? name : undefined) },
      covers: (target) => name === '*' || target.names.some((other) => coversDottedName(name, other)),
    };
  }

  requested(target: Selectable, mask: number, identity: () => string): Scope<Selectable> {
    this.#requireAction(mask, 'A request about a subject');
    const name = target.names[0] ?? '';
    requireName(name.trim());
    const narrowest = (): string => (isFilter(name) || isDottedWildcard(name) ? equalsFilter(this.key, name) : name);
    return { name, target, identity, narrowest };
  }

  #requireAction(mask: number, what: string): void {
    if (mask === this.actions.bit(this.action)) return;
    refuse(`${what} goes with the action ${this.action} alone.`, 'Use a plain name for the other actions.');
  }
}
