// All that a program can rely on, as named facts.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { z } from 'zod';
import { procedures, topics } from '../../src/contract';
import { SESSION_HEADER } from '../../src/contract/access';
import { API_PATH, SOCKET_PATH } from '../../src/contract/transport/websocket';
import { catalogue } from '../../src/main/runtime/shell/catalogue';
import { LINK_PATH } from '../../src/main/server/link-route';
import { FAMILIES, METRICS_PATH } from '../../src/main/server/metrics';
import { STATUSES } from '../../src/main/server/replies';
import { RUNTIMES_PATH } from '../../src/main/server/server';
import { HOME } from '../support/cli';
import { type Fact, libraryFacts } from './declarations';
import { jsonFacts } from './json-shapes';

type Schema = z.core.JSONSchema.BaseSchema;

function commandFacts(command: Command, path: string): Fact[] {
  const operands = command.registeredArguments.map(
    (each) => `${each.required ? 'required' : 'optional'}${each.variadic ? '...' : ''}`,
  );
  return [
    [path, `(${operands.join(', ')})`],
    ...command.options.map((option): Fact => {
      // A default that is text may be a path of this machine.
      const fallback = typeof option.defaultValue === 'number' ? `, by default ${option.defaultValue}` : '';
      return [`${path} ${option.long}`, `${option.flags}${option.mandatory ? ', required' : ''}${fallback}`];
    }),
    ...command.commands.flatMap((child) => commandFacts(child, `${path} ${child.name()}`)),
  ];
}

function cliFacts(): Fact[] {
  const program = new Command();
  const modules = import.meta.glob('../../src/main/cli/commands/*.ts', { import: 'register', eager: true });
  for (const register of Object.values(modules)) register(program);
  return commandFacts(program, 'cli');
}

function shellFacts(): Fact[] {
  return catalogue(() => []).flatMap(({ name, usage = '', flags = {} }): Fact[] => [
    [`shell ${name}`, `(${usage})`],
    ...Object.entries(flags).map(([flag, { short, value }]): Fact => [
      `shell ${name} --${flag}`,
      [short && `-${short}`, value ?? 'switch'].filter(Boolean).join(' '),
    ]),
  ]);
}

function httpFacts(): Fact[] {
  return [
    [`http ${API_PATH}NAME`, 'POST'],
    [`http ${METRICS_PATH}`, 'GET'],
    ...[SOCKET_PATH, LINK_PATH, `${RUNTIMES_PATH}ID${LINK_PATH}`].map((path): Fact => [`http ${path}`, 'WebSocket']),
    [`http header ${SESSION_HEADER}`, 'a session'],
    ...[...STATUSES].map(([code, status]): Fact => [`http status ${code}`, String(status)]),
    ...FAMILIES.map(({ name, type }): Fact => [`http metric ${name}`, type]),
  ];
}

/** These are declared nowhere but where they are used. */
function nameFacts(): Fact[] {
  const text = globSync('src/{main,contract}/**/*.ts', { cwd: HOME, exclude: ['**/sandbox', '**/file-policy.ts'] })
    .map((path) => readFileSync(join(HOME, path), 'utf8'))
    .join('\n');
  const found = (kind: string, pattern: RegExp) =>
    [...text.matchAll(pattern)].map(([, name]): Fact => [`${kind} ${name}`, 'is used']);
  return [
    ...found('environment', /\b(MORTISE_[A-Z_]+)/g),
    ...found('failure', /'(RUNTIME_[A-Z_]+)'/g),
    ...found('failure', /(?:callError\(|StorageException\(|Exception',|\bcode:)\s*'([A-Z_]+)'/g),
  ];
}

/** A variant is named by its tag where it has one, so that adding another moves none. */
function variantName({ properties = {}, type }: Schema, index: number): string {
  const tag = Object.values(properties).find((each) => (each as Schema).const !== undefined) as Schema | undefined;
  return String(tag?.const ?? (type === 'object' ? index : (type ?? index)));
}

const UNSAID = new Set(['$schema', 'description', 'additionalProperties', 'propertyNames']);

/** What an input requires is one fact, since a new required field breaks callers as a removal does. */
function schemaFacts(path: string, schema: Schema, isInput: boolean, note = ''): Fact[] {
  const { properties = {}, required = [], items, anyOf, oneOf, $defs = {}, type = 'any', ...rest } = schema;
  const variants = anyOf ?? oneOf ?? [];
  const limits = Object.entries(rest)
    .filter(([key, value]) => !UNSAID.has(key) && Math.abs(Number(value)) !== Number.MAX_SAFE_INTEGER)
    .map(([key, value]) => `${key} ${JSON.stringify(value)}`);
  const demands = isInput && required.length > 0 ? `requires ${required.toSorted().join(' ')}` : '';
  const within = (step: string, child: unknown, own = '') =>
    child && typeof child === 'object' ? schemaFacts(path + step, child as Schema, isInput, own) : [];
  return [
    [path, [variants.length > 0 ? 'union' : type, ...limits, demands, note].filter(Boolean).join(', ')],
    ...Object.entries(properties).flatMap(([key, child]) =>
      within(`.${key}`, child, isInput || required.includes(key) ? '' : 'optional'),
    ),
    ...within('[]', items),
    ...within('.*', Object.keys(properties).length === 0 && rest.additionalProperties),
    ...variants.flatMap((variant, index) => within(`|${variantName(variant, index)}`, variant)),
    ...Object.entries($defs).flatMap(([name, child]) => within(`#${name}`, child)),
  ];
}

function messageFacts(path: string, schema: z.ZodType, io: 'input' | 'output'): Fact[] {
  return schemaFacts(path, z.toJSONSchema(schema, { io, unrepresentable: 'any' }), io === 'input');
}

function contractFacts(): Fact[] {
  return [
    ...Object.entries(procedures).flatMap(([name, { kind, role, input, output }]): Fact[] => [
      [`procedure ${name}`, `${kind}, ${role}`],
      ...messageFacts(`procedure ${name} in`, input, 'input'),
      ...messageFacts(`procedure ${name} out`, output, 'output'),
    ]),
    ...Object.entries(topics).flatMap(([name, { role, payload }]): Fact[] => [
      [`topic ${name}`, role],
      ...messageFacts(`topic ${name} out`, payload, 'output'),
    ]),
  ];
}

const SEPARATOR = '  ::  ';

export function describeSurface(): string[] {
  const facts = [libraryFacts, cliFacts, nameFacts, shellFacts, httpFacts, contractFacts, jsonFacts].flatMap((list) =>
    list(),
  );
  return [...new Set(facts.map((fact) => fact.join(SEPARATOR)))].sort();
}

/** Empty if they are the same. */
export function differences(promised: readonly string[], present: readonly string[]): string {
  const nameOf = (line: string) => line.split(SEPARATOR)[0];
  const [gone, fresh] = [
    new Set(promised).difference(new Set(present)),
    new Set(present).difference(new Set(promised)),
  ];
  const [goneNames, freshNames] = [gone, fresh].map((lines) => new Set([...lines].map(nameOf)));
  const pick = (lines: Set<string>, others: Set<unknown>, paired: boolean, sign: string) =>
    [...lines].filter((line) => others.has(nameOf(line)) === paired).map((line) => `  ${sign} ${line}`);
  const changed = [...pick(gone, freshNames!, true, '-'), ...pick(fresh, goneNames!, true, '+')];
  const sections = {
    'REMOVED. This breaks programs: put it back.': pick(gone, freshNames!, false, '-'),
    'CHANGED. This breaks programs, unless all that fitted the old form fits the new.': changed.sort((a, b) =>
      nameOf(a.slice(4))!.localeCompare(nameOf(b.slice(4))!),
    ),
    'ADDED. This breaks nothing, but is a promise from now on.': pick(fresh, goneNames!, false, '+'),
  };
  return Object.entries(sections)
    .flatMap(([title, lines]) => (lines.length > 0 ? [title, ...lines] : []))
    .join('\n');
}
