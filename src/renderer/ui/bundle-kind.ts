import type { BundleRow } from '../../contract/bundles';

const KINDS: Record<BundleRow['kind'], string> = {
  system: 'System',
  javascript: 'JavaScript',
  npm: 'npm',
  java: 'Java',
};

export const kindOf = ({ kind, fragment }: Pick<BundleRow, 'kind' | 'fragment'>): string =>
  fragment ? 'Fragment' : KINDS[kind];
