// The commands that bundles add, as CommandProvider services.
import { z } from 'zod';
import {
  type CommandCall,
  CommandConstants,
  CommandProvider,
  IllegalArgumentException,
  MortiseError,
  type ServiceTracker,
} from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import { callError } from '../../../contract/transport/failures';
import { listOf, type Offer, whiteboard } from '../../services/event/whiteboard';
import type { ServiceHost } from '../../services/host';
import type { Listed, Result } from './command';

const ANSWER_MS = 30_000;
const MAX_OUTPUT = 1_000_000;
const { COMMAND_SCOPE, COMMAND_FUNCTION } = CommandConstants;

const word = z.string().regex(/^\p{L}[\p{L}\d._-]{0,63}$/u, 'Expected one word of letters, digits, ".", "_" and "-"');
const text = z
  .string()
  .max(500)
  .regex(/^\P{Cc}*$/u, 'Expected one line');
const flag = z.object({
  summary: text,
  short: z
    .string()
    .regex(/^[a-z]$/i)
    .optional(),
  value: text.optional(),
});
const offered = z.object({
  [COMMAND_SCOPE]: word,
  commands: z.record(
    word,
    z.object({
      summary: text,
      usage: text.optional(),
      flags: z.record(word, flag).optional(),
      run: z.custom((value) => typeof value === 'function', 'Expected a function'),
    }),
  ),
});

/** Runs as the bundle, since a getter or `toJSON` is its code. */
function resultOf(value: unknown): Result {
  const text = typeof value === 'string' ? value : (JSON.stringify(value, undefined, 2) ?? '');
  if (text.length > MAX_OUTPUT) throw new Error(`its answer is longer than ${MAX_OUTPUT} characters.`);
  return { text, json: typeof value === 'string' ? value : JSON.parse(text || '{}') };
}

/** One registered service. Its commands are read when it is registered, and when its properties change. */
class Provider {
  commands: readonly Listed[] = [];
  /** Each fails a call that is still waiting. */
  readonly #waiting = new Set<(error: Error) => void>();

  constructor(
    private readonly host: ServiceHost,
    private readonly offer: Offer<CommandProvider>,
  ) {
    this.modified();
  }

  modified(): void {
    const { bundle } = this.offer;
    this.commands = [];
    try {
      const { [COMMAND_SCOPE]: scope, commands } = this.host.callAs(bundle, () => this.#read());
      this.commands = Object.entries(commands).map(([key, described]) => ({
        ...described,
        name: `${scope} ${key}`,
        added: true,
        group: `Added by ${bundle.getSymbolicName() ?? bundle.getBundleId()}`,
        run: ({ args, flags }) => this.#run(`${scope} ${key}`, key, { args: [...args], flags: { ...flags } }),
      }));
    } catch (error) {
      this.host.report(bundle, error);
    }
  }

  close(): void {
    const gone = callError(
      'NOT_FOUND',
      'The command was withdrawn before it answered.',
      'See whether its bundle runs.',
    );
    for (const fail of this.#waiting) fail(gone);
  }

  #read(): z.infer<typeof offered> {
    const { reference, service } = this.offer;
    const named = listOf(reference.getProperty(COMMAND_FUNCTION)).map(String);
    const keys = named.length > 0 ? named : Object.keys(service);
    const { data, error } = offered.safeParse({
      [COMMAND_SCOPE]: reference.getProperty(COMMAND_SCOPE),
      commands: Object.fromEntries(keys.map((key) => [key, service[key]])),
    });
    if (data) return data;
    throw new IllegalArgumentException(`A CommandProvider is ignored.\n${z.prettifyError(error)}`, {
      remedy: `Register it like { greet: { summary, run } }, with the property ${COMMAND_SCOPE}.`,
    });
  }

  #run(name: string, key: string, call: CommandCall): Promise<Result> {
    const { host, offer } = this;
    const { promise, resolve, reject } = Promise.withResolvers<Result>();
    const late = `${name} gave no answer in ${ANSWER_MS / 1000} s.`;
    const cancel = host.clock.after(ANSWER_MS, () =>
      reject(callError('TIMEOUT', late, 'It may still be at work. Stopping its bundle ends that.')),
    );
    this.#waiting.add(reject);
    host
      .callAs(offer.bundle, async () => {
        try {
          resolve(resultOf(await offer.service[key]?.run(call)));
        } catch (cause) {
          reject(new MortiseError(`${name}: ${messageOf(cause)}`, { cause, remedy: remedyOf(cause) }));
        }
      })
      .catch(reject);
    return promise.finally(() => {
      cancel();
      this.#waiting.delete(reject);
    });
  }
}

export class AddedCommands {
  readonly #tracker: ServiceTracker<CommandProvider, Provider>;

  constructor(host: ServiceHost) {
    this.#tracker = whiteboard(host, CommandProvider, (offer) => new Provider(host, offer));
  }

  /** Of two with one name, that of the better ranked service. A scope that is `taken` needs its colon. */
  list(taken: ReadonlySet<string>): Listed[] {
    const named = this.#tracker
      .getServices()
      .flatMap(({ commands }) => commands)
      .map((command) =>
        taken.has(command.name.replace(/ .*/, '')) ? { ...command, name: command.name.replace(' ', ':') } : command,
      );
    return [...Map.groupBy(named, ({ name }) => name).values()].flatMap((namesakes) => namesakes.slice(0, 1));
  }
}
