import { IllegalArgumentException } from '../../../api';
import type { LogLevel } from '../../../api/log';
import type { ItemFormat, Owners } from '../../services/deployment/item-processor';
import type { DeploymentStore } from '../../store/deployment-store';
import type { RuntimeContext } from '../context';
import { logAs } from '../logging';

/** The runtime in which packages are deployed. */
export interface Site extends RuntimeContext {
  readonly store: DeploymentStore;
  readonly owners: Owners;
  /** Those of the built-in resource processors, by PID. */
  readonly formats: ReadonlyMap<string, ItemFormat>;
}

export function note({ log, kernel }: Site, level: LogLevel, message: string): void {
  logAs(log, kernel.system, level, 'Deployment', message);
}

export function milliseconds({ kernel }: Site, property: string, fallback: number): number {
  const value = kernel.configuration.properties[property];
  if (value === undefined) return fallback;
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new IllegalArgumentException(`The framework property ${property} is "${value}".`, {
    remedy: 'Set it to a number of milliseconds.',
  });
}
