import type * as contract from '../../../contract/staging';
import type { Kernel } from '../../kernel/kernel';
import type { Succession } from '../../kernel/lifecycle/succession';
import { grantView } from '../handlers/policy-views';

export function successionView(kernel: Kernel, { losesTrust, warnings, inherited }: Succession): contract.Succession {
  const { permissions } = grantView(kernel, { permissions: inherited, warnings: [] });
  return { losesTrust, warnings: [...warnings], inherited: permissions };
}
