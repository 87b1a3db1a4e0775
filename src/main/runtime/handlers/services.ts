import { Version } from '../../../api';
import { isSecretKey, MASK } from '../../../api/config/typed';
import type { ServiceRow, serviceProcedures } from '../../../contract/services';
import type { Registration } from '../../kernel/registry/registration';
import type { Handlers, RuntimeContext } from '../context';
import { batched, deltaOf } from '../deltas';
import { readFilter } from '../events/watch';

const MAX_VALUE_LENGTH = 2_000;

/** Never calls into the value: an object's own `toString` is a bundle's code. */
function describeValue(value: unknown): { value: string; type: string } {
  if (Array.isArray(value))
    return { value: value.map((element) => describeValue(element).value).join(', '), type: 'list' };
  if (value instanceof Version) return { value: Version.prototype.toString.call(value), type: 'version' };
  const type = typeof value;
  return { value: type === 'object' || type === 'function' ? `[${type}]` : String(value), type };
}

function serviceRow(registration: Registration): ServiceRow | undefined {
  const { id, state, names, owner, ranking, provision, properties, users } = registration;
  if (state !== 'registered') return undefined;
  return {
    id,
    names: [...names],
    bundleId: owner.id,
    ranking,
    scope: provision.scope,
    properties: properties.entries().map(([key, raw]) => {
      // Services often pass their configuration on as properties.
      const { value, type } = isSecretKey(key) ? { value: MASK, type: 'secret' } : describeValue(raw);
      return { key, type, value: value.length > MAX_VALUE_LENGTH ? `${value.slice(0, MAX_VALUE_LENGTH)}…` : value };
    }),
    users: users.map((user) => user.id),
  };
}

export function serviceHandlers(context: RuntimeContext): Handlers<typeof serviceProcedures> {
  const { kernel, system, emit } = context;
  const service = batched<Registration>(context, (changed) => emit('services.changed', deltaOf(changed, serviceRow)));
  system.scope.own(kernel.changes.observe({ service }));
  return {
    'services.list': () => deltaOf(kernel.registry.all(), serviceRow).upserted,
    'services.match': ({ filter }) => kernel.registry.matching(undefined, readFilter(filter)).map(({ id }) => id),
  };
}
