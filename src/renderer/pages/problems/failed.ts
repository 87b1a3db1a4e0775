import type { BundleRow } from '../../../contract/bundles';

/** It resolves, so no root cause speaks for it, and yet it does not run. */
export const hasFailed = ({ failure, state }: BundleRow): boolean => failure !== undefined && state !== 'INSTALLED';
