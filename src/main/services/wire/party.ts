import { type Bundle, type Consumer, type Producer, type ServiceReference, WirePermission } from '../../../api';
import type { ServiceHost } from '../host';
import { ANY_FLAVOR } from './flavors';
import { isPid } from './properties';

export type Side = 'producer' | 'consumer';

export interface Fault {
  readonly side: Side;
  readonly message: string;
  readonly time: number;
}

/** A service property that is a string or an array of them. */
export function namesOf(reference: ServiceReference, key: string): readonly string[] | undefined {
  const value = reference.getProperty(key);
  if (value === undefined) return undefined;
  return Object.freeze([value].flat().filter((name): name is string => typeof name === 'string' && name !== ''));
}

function declarationOf(side: Side, reference: ServiceReference) {
  const description = reference.getProperty('service.description');
  return {
    pids: [...new Set(namesOf(reference, 'service.pid')?.filter(isPid))],
    description: typeof description === 'string' ? description : undefined,
    flavors: namesOf(reference, `wireadmin.${side}.flavors`) ?? Object.freeze([ANY_FLAVOR]),
    scope: namesOf(reference, `wireadmin.${side}.scope`),
    composite: namesOf(reference, `wireadmin.${side}.composite`),
    filtersItself: side === 'producer' && reference.getProperty('wireadmin.producer.filters') !== undefined,
  };
}

/** A registered producer or consumer. */
export class Party {
  declared: Readonly<ReturnType<typeof declarationOf>>;
  /** What went wrong when it was last given its wires. */
  fault: Fault | undefined;

  constructor(
    readonly side: Side,
    readonly reference: ServiceReference,
    readonly bundle: Bundle,
    readonly service: Producer & Consumer,
  ) {
    this.declared = declarationOf(side, reference);
  }

  reread(): void {
    this.declared = declarationOf(this.side, this.reference);
  }
}

/** The names that both ends declare and are permitted (Compendium 108.6). */
export function commonScope(host: ServiceHost, producer: Party, consumer: Party): readonly string[] | undefined {
  const [offered, wanted] = [producer.declared.scope, consumer.declared.scope];
  if (!offered || !wanted) return undefined;
  const declares = (names: readonly string[], name: string): boolean => names.includes(name) || names.includes('*');
  const common = [...new Set([...offered, ...wanted])].filter(
    (name) =>
      declares(offered, name) &&
      declares(wanted, name) &&
      host.holds(producer.bundle, new WirePermission(name, 'produce')) &&
      host.holds(consumer.bundle, new WirePermission(name, 'consume')),
  );
  return Object.freeze(common);
}
