import { distance } from 'fastest-levenshtein';
import type { Capability, Requirement } from '../../module/revision';
import type { CapabilityIndex } from '../capability-index';
import { append, obtain } from '../collections';

interface Vocabulary {
  /** By `keysOf`. */
  readonly names: Map<string, string[]>;
  readonly words: Set<string>;
}

const LONGEST_NAME = 256;

const segmentsOf = (name: string): string[] => name.toLowerCase().split(/[./]/);
const letters = (word: string): string => word.replace(/[\d_-]/g, '');
const sorted = (word: string): string => [...word].sort().join('');

/** The name once without each of its segments, and once without its dots. Names that share a key differ only there. */
function keysOf(name: string): string[] {
  const segments = segmentsOf(name);
  if (name.length > LONGEST_NAME) return [];
  return [segments.join(''), ...segments.map((_, i) => segments.with(i, '*').join('.'))];
}

/** A slip of the fingers, rather than another word (`api`, `spi`) or another release (`lang`, `lang3`). */
function isSlip(written: string, meant: string): boolean {
  if (/\d/.test(written + meant) && letters(written) === letters(meant)) return false;
  const edits = distance(written, meant);
  if (edits === 2 && sorted(written) === sorted(meant)) return true;
  const length = Math.max(written.length, meant.length);
  // A prefix makes a word of its own: `xml`, `jxml`; `mount`, `unmount`.
  if (written[0] !== meant[0]) return false;
  return edits <= (length >= 10 ? 2 : length >= 5 ? 1 : 0);
}

/** Finds the installed names that an absent one may be a misspelling of. */
export class Speller {
  private readonly vocabularies = new Map<string, Vocabulary>();

  constructor(private readonly index: CapabilityIndex) {}

  /** `likely` is false where the name looks much like another, but there are signs that it is meant. */
  similar({ namespace, revision }: Requirement, name: string): { capability: Capability; likely: boolean }[] {
    const { names, words } = obtain(this.vocabularies, namespace, () => this.vocabularyOf(namespace));
    const written = segmentsOf(name);
    return [...new Set(keysOf(name).flatMap((key) => names.get(key) ?? []))].sort().flatMap((other) => {
      const meant = segmentsOf(other);
      const at = written.join('') === meant.join('') ? -1 : written.findIndex((word, i) => word !== meant[i]);
      const word = written[at];
      if (other === name || (word !== undefined && !isSlip(word, meant[at] ?? ''))) return [];
      const wantsBoth = revision.requirements.some((it) => it.namespace === namespace && it.name === other);
      const likely = !wantsBoth && (word === undefined || !words.has(word));
      return this.index
        .named(namespace, other)
        .flatMap((capability) => (capability.revision === revision ? [] : [{ capability, likely }]));
    });
  }

  private vocabularyOf(namespace: string): Vocabulary {
    const vocabulary: Vocabulary = { names: new Map(), words: new Set() };
    for (const name of new Set(this.index.all(namespace).flatMap(({ names }) => names))) {
      for (const key of keysOf(name)) append(vocabulary.names, key, name);
      for (const word of segmentsOf(name)) vocabulary.words.add(word);
    }
    return vocabulary;
  }
}
