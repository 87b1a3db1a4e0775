import type { regionProcedures } from '../../../contract/regions';
import { regionsOf } from '../../kernel/regions';
import type { Handlers, RuntimeContext } from '../context';
import { batched } from '../deltas';
import { Change } from '../regions/change';
import { digraphOf } from '../regions/drafts';
import { sightings } from '../regions/sightings';

export function regionHandlers(context: RuntimeContext): Handlers<typeof regionProcedures> {
  const { kernel, system, emit } = context;
  const note = batched<'regions'>(context, () => emit('regions.changed', {}));
  system.scope.own(regionsOf(kernel).observe(() => note('regions')));
  return {
    'regions.get': () => digraphOf(kernel),
    'regions.preview': (draft) => new Change(kernel, draft).preview(),
    async 'regions.apply'(draft) {
      const change = new Change(kernel, draft);
      const impact = change.preview();
      await change.apply(context);
      return impact;
    },
    'regions.sees': (question) => sightings(kernel, question),
  };
}
