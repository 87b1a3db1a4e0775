import { BundleException } from '../../../api';
import { buildRevision } from '../../kernel/module/build-revision';
import { labelOf, type Revision } from '../../kernel/module/revision';
import type { Input, Readable, Source } from './inputs';
import type { System } from './system';

export interface Rejection {
  readonly problem: string;
  readonly remedy: string | undefined;
}

/** An input as a framework would hold it, or why it would refuse it. A framework's own JAR holds the system's revision. */
export type Installed = { readonly source: Source } & (
  { readonly revision: Revision } | { readonly rejection: Rejection }
);

function rejected(source: Source, { message, remedy }: BundleException): Installed {
  const prefix = `${source.file}: `;
  return {
    source,
    rejection: { problem: message.startsWith(prefix) ? message.slice(prefix.length) : message, remedy },
  };
}

/** Installs in order. Of two bundles with one name and version, the first stands. */
export function install(inputs: readonly Input[], system: System): Installed[] {
  const systemLabel = labelOf(system.revision);
  const holders = new Map<string, Source | undefined>([[systemLabel, undefined]]);
  let nextId = 1;

  function installOne(source: Readable): Installed {
    const revision = buildRevision(nextId, source.headers);
    const label = labelOf(revision);
    const holder = holders.get(label);
    if (label === systemLabel && source.launches && !holder) {
      holders.set(label, source);
      return { source, revision: system.revision };
    }
    if (holders.has(label)) {
      const where = !holder
        ? 'as the system bundle'
        : `from ${holder.file === source.file ? holder.path : holder.file}`;
      throw new BundleException('DUPLICATE_BUNDLE_ERROR', `${label} is already installed, ${where}.`, {
        remedy: 'Remove one of the two, or give it another Bundle-SymbolicName or Bundle-Version.',
      });
    }
    holders.set(label, source);
    nextId++;
    return { source, revision };
  }

  return inputs.flatMap((source): Installed[] => {
    if ('failure' in source) return [rejected(source, source.failure)];
    if (source.target === system.source?.target) {
      // A manifest only describes the system bundle. A framework's JAR is one of the files to report on.
      if (!source.launches) return [];
      holders.set(systemLabel, source);
      return [{ source, revision: system.revision }];
    }
    try {
      return [installOne(source)];
    } catch (error) {
      if (!(error instanceof BundleException)) throw error;
      return [rejected(source, error)];
    }
  });
}
