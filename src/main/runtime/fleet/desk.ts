import { z } from 'zod';
import type { Procedure } from '../../../contract/declare';
import { fleetProcedures } from '../../../contract/fleet';
import { callError } from '../../../contract/transport/failures';
import { dispatch } from '../supervisor/dispatch';
import type { Desk } from '../supervisor/supervisor';
import type { Caller } from '../thread';
import type { Fleet } from './fleet';
import { fleetHandlers } from './handlers';

/** Takes the fleet's calls from any runtime of the host, and has the default runtime's doorman guard them. */
export class FleetDesk implements Desk {
  constructor(private readonly fleet: Fleet) {}

  get home(): Desk['home'] {
    return this.fleet.home;
  }

  async perform(name: string, input: unknown, caller: Caller): Promise<unknown> {
    const key = name as keyof typeof fleetProcedures;
    const parsed = (fleetProcedures[key] as Procedure).input.safeParse(input);
    if (!parsed.success)
      throw callError('BAD_REQUEST', `The input of ${name} is wrong.\n${z.prettifyError(parsed.error)}`);
    return fleetHandlers(this.fleet)[key](parsed.data as never, caller);
  }

  async runLine(input: unknown, caller: Caller, storage: string): Promise<unknown> {
    const { runFleetLine } = await import('./lines');
    const own = (): string | undefined => this.fleet.rows().find(({ place }) => place === storage)?.id;
    const call = (name: string, given: unknown): Promise<unknown> => {
      const fields = given as Record<string, unknown>;
      const dotted = ('from' in fields ? ['from', 'to'] : ['name']).filter((key) => fields[key] === '.');
      return dispatch(this.home, caller, name, { ...fields, ...Object.fromEntries(dotted.map((key) => [key, own()])) });
    };
    return runFleetLine(input as { line: string }, call);
  }
}
