import { optionalString, refuse, shown } from './arguments';

/** The actions of one type of permission, as the bits of a mask. */
export class Actions {
  readonly all: number;
  readonly #masks = new Map<string, number>();

  /** `names` are in canonical order. `implied` gives what a word brings with it, or what an alias stands for. */
  constructor(
    readonly names: readonly string[],
    implied: Readonly<Record<string, readonly string[] | 'all'>> = {},
  ) {
    this.all = (1 << names.length) - 1;
    for (const word of [...names, ...Object.keys(implied)]) {
      const more = implied[word] ?? [];
      const mask = more === 'all' ? this.all : more.reduce((sum, name) => sum | this.bit(name), this.bit(word));
      this.#masks.set(word.toLowerCase(), mask);
    }
  }

  bit(name: string): number {
    return this.names.includes(name) ? 1 << this.names.indexOf(name) : 0;
  }

  parse(actions: unknown): number {
    const text = optionalString(actions, 'The list of actions') ?? '';
    return this.#masks.get(text) ?? text.split(',').reduce((mask, word) => mask | this.#read(word), 0);
  }

  #read(word: string): number {
    const mask = this.#masks.get(word.trim().toLowerCase());
    if (mask !== undefined) return mask;
    const problem =
      word.trim() === '' ? 'An action is missing.' : `${shown(word.trim())} is not an action of this type.`;
    return refuse(problem, `Use one or more of these, with commas between: ${this.names.join(', ')}.`);
  }

  print(mask: number): string {
    return this.names.filter((_, index) => mask & (1 << index)).join(',');
  }
}
