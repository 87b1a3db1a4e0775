import type { EndpointDescription } from '../../../api';
import { signatureOf } from './values';

/** Endpoints by id. Several sources may tell of one, and it stays until each has withdrawn it (122.6.4). */
export class Directory<Source> {
  readonly #entries = new Map<string, Map<Source, EndpointDescription>>();

  constructor(
    /** Its word counts before that of the others, among which the earliest counts. */
    private readonly foremost: Source,
    private readonly changed: (id: string) => void,
  ) {}

  ids(): string[] {
    return [...this.#entries.keys()];
  }

  get(id: string): EndpointDescription | undefined {
    const sources = this.#entries.get(id);
    return sources?.get(this.foremost) ?? sources?.values().next().value;
  }

  sourcesOf(id: string): Source[] {
    return [...(this.#entries.get(id)?.keys() ?? [])];
  }

  /** Whether the source has said just this before. */
  isAlike(source: Source, description: EndpointDescription): boolean {
    const earlier = this.#entries.get(description.getId())?.get(source);
    return !!earlier && signatureOf(earlier.getProperties()) === signatureOf(description.getProperties());
  }

  /** No description withdraws the source's word. */
  set(source: Source, id: string, description: EndpointDescription | undefined): void {
    const before = this.get(id);
    const sources = this.#entries.get(id) ?? new Map<Source, EndpointDescription>();
    if (description) sources.set(source, description);
    else sources.delete(source);
    if (sources.size > 0) this.#entries.set(id, sources);
    else this.#entries.delete(id);
    if (this.get(id) !== before) this.changed(id);
  }

  withdraw(source: Source): void {
    for (const id of this.ids()) this.set(source, id, undefined);
  }
}
