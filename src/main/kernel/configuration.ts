import { IllegalArgumentException } from '../../api';
import { platformProperties } from './module/platform';

export type FrameworkProperties = Readonly<Record<string, string>>;

/** The framework properties that the kernel acts on, checked. */
export interface Configuration {
  readonly properties: FrameworkProperties;
  readonly bsnVersion: 'single' | 'multiple' | 'managed';
  readonly cleanOnFirstInit: boolean;
  readonly beginningStartLevel: number;
  readonly activatorTimeoutMs: number;
  readonly resolverTimeoutMs: number;
  /** Such as `de_CH`. */
  readonly locale: string;
}

function invalid(key: string, value: string, expected: string): IllegalArgumentException {
  return new IllegalArgumentException(`The framework property ${key} is "${value}".`, {
    remedy: `Set it to ${expected}.`,
  });
}

function oneOf<T extends string>(properties: FrameworkProperties, key: string, choices: readonly T[], fallback: T): T {
  const value = properties[key] ?? fallback;
  const choice = choices.find((candidate) => candidate === value);
  if (!choice) throw invalid(key, value, choices.join(' or '));
  return choice;
}

function positive(properties: FrameworkProperties, key: string, fallback: number): number {
  const value = properties[key];
  if (value === undefined) return fallback;
  if (!/^[1-9]\d{0,8}$/.test(value)) throw invalid(key, value, 'a whole number above 0');
  return Number(value);
}

export function readConfiguration(properties: FrameworkProperties): Configuration {
  return {
    properties,
    bsnVersion: oneOf(properties, 'org.osgi.framework.bsnversion', ['single', 'multiple', 'managed'], 'managed'),
    cleanOnFirstInit: oneOf(properties, 'org.osgi.framework.storage.clean', ['none', 'onFirstInit'], 'none') !== 'none',
    beginningStartLevel: positive(properties, 'org.osgi.framework.startlevel.beginning', 1),
    activatorTimeoutMs: positive(properties, 'mortise.activator.timeout', 15_000),
    resolverTimeoutMs: positive(properties, 'mortise.resolver.timeout', 5_000),
    locale: platformProperties(properties)['osgi.nl'] ?? 'en',
  };
}
