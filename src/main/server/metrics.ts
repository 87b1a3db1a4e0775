// Status variables in Prometheus's text format, version 0.0.4.
import type { IncomingMessage } from 'node:http';
import type { Output } from '../../contract';
import { callError } from '../../contract/transport/failures';
import type { Caller } from '../runtime/thread';
import { type Ask, callerOf } from './api';
import { bearerToken, isToken, requireToken } from './guards';
import { reply, type Reply } from './replies';

export const METRICS_PATH = '/metrics';

type Variable = Output<'monitor.variables'>[number];

interface Family {
  readonly name: string;
  readonly type: 'gauge' | 'counter';
  readonly help: string;
  /** Nothing, if the variable is not of this family. */
  sample(variable: Variable): { value: number; labels?: Record<string, string | undefined> } | undefined;
}

const isCounter = ({ method, value }: Variable): boolean => method === 'CC' && typeof value === 'number';

function numeric({ value, unit, error }: Variable): ReturnType<Family['sample']> {
  return value === undefined || typeof value === 'string' || error
    ? undefined
    : { value: Number(value), labels: { unit } };
}

/** A variable's path goes into labels: as a metric's name, `a.b` and `a-b` would be one. */
export const FAMILIES: readonly Family[] = [
  {
    name: 'mortise_status_value',
    type: 'gauge',
    help: 'The last sample of a status variable that is a number, or a boolean as 0 or 1.',
    sample: (variable) => (isCounter(variable) ? undefined : numeric(variable)),
  },
  {
    name: 'mortise_status_cumulative_total',
    type: 'counter',
    help: 'The last sample of a status variable that is a cumulative counter.',
    sample: (variable) => (isCounter(variable) ? numeric(variable) : undefined),
  },
  {
    name: 'mortise_status_info',
    type: 'gauge',
    help: 'A status variable that is a string, with its last sample as a label.',
    sample: ({ value, error }) => (typeof value === 'string' && !error ? { value: 1, labels: { value } } : undefined),
  },
  {
    name: 'mortise_status_up',
    type: 'gauge',
    help: 'Whether the Monitorable answered when the variable was last sampled.',
    sample: ({ error, type }) => ({ value: Number(error === undefined && type !== undefined) }),
  },
];

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;

function lineOf({ name, sample }: Family, variable: Variable): string[] {
  const found = sample(variable);
  if (!found) return [];
  const [monitorable, id] = variable.path.split('/');
  const labels = Object.entries({ monitorable, variable: id, ...found.labels }).flatMap(([key, text]) =>
    text === undefined ? [] : `${key}=${quoted(text)}`,
  );
  return [
    `${name}{${labels.join(',')}} ${String(found.value)
      .replace(/^Infinity/, '+Inf')
      .replace('-Infinity', '-Inf')}\n`,
  ];
}

function metricsText(variables: readonly Variable[]): string {
  return FAMILIES.flatMap((family) => {
    const lines = variables.flatMap((variable) => lineOf(family, variable));
    return lines.length === 0
      ? []
      : [`# HELP ${family.name} ${family.help}\n# TYPE ${family.name} ${family.type}\n`, ...lines];
  }).join('');
}

/**
 * A scraper cannot sign in, nor follow a token that changes at each start. So the host's owner may name a lasting
 * one, which opens this route and no other.
 */
function scraperOrCaller(request: IncomingMessage, token: string): Caller {
  const lasting = process.env.MORTISE_METRICS_TOKEN;
  if (lasting && isToken(bearerToken(request), lasting)) return { transport: 'local', connection: 'metrics' };
  requireToken(bearerToken(request), token);
  return callerOf(request);
}

export async function metricsReply(ask: Ask, request: IncomingMessage, token: string): Promise<Reply> {
  const caller = scraperOrCaller(request, token);
  if (request.method !== 'GET') throw callError('WRONG_METHOD', `${METRICS_PATH} takes GET only.`);
  const variables = (await ask(caller, 'monitor.variables')) as Variable[];
  return reply(metricsText(variables), 'text/plain; version=0.0.4; charset=utf-8');
}
