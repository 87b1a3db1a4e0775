import { expect, it } from 'vitest';
import {
  AdminPermission,
  type Event,
  EventAdmin,
  EventHandler,
  LoggerFactory,
  LogReaderService,
} from '../../../../src/api';
import { EventService } from '../../../../src/main/services/event/event-admin';
import { formatMessage } from '../../../../src/main/services/log/format';
import { LogLevels } from '../../../../src/main/services/log/levels';
import { registerLogService } from '../../../../src/main/services/log/log-service';
import { serviceOf, settled, startHost } from '../foundations';

async function start() {
  const t = await startHost();
  const levels = registerLogService(t.host, t.log);
  new EventService(t.host, t.log);
  const [a, b] = [await t.contextOf('a'), await t.contextOf('b')];
  const loggerOf = (context = a, name?: string) => serviceOf(context, LoggerFactory).getLogger(name);
  return Object.assign(t, { levels, a, b, loggerOf });
}

const loop: Record<string, unknown> = {};
loop.self = loop;

it.each<[string, unknown[], string]>([
  ['{} of {}', [1, 2n], '1 of 2'],
  ['{} and {}', ['{}'], '{} and {}'],
  ['\\{} {}', ['$&'], '{} $&'],
  ['C:\\\\{}', ['x'], 'C:\\x'],
  ['{} {} {}', [{ n: 1n }, [1], undefined], '{"n":"1"} [1] undefined'],
  ['{}', [loop], '[object Object]'],
  ['lost {}', ['link', new RangeError('far')], 'lost link: RangeError: far'],
])('formats %j', (format, args, message) => {
  const formatted = formatMessage(format, args);
  expect(formatted.message).toBe(message);
  expect(formatted.stack?.includes(' at ')).toBe(args.at(-1) instanceof Error || undefined);
});

it('writes down to INFO by default, and does not format what it leaves out', async () => {
  const t = await start();
  const logger = t.loggerOf();
  let reads = 0;
  for (const level of ['audit', 'error', 'warn', 'info', 'debug', 'trace'] as const)
    logger[level]('{}', { toString: () => String(++reads) });
  expect([t.messages(), reads]).toEqual([['AUDIT 1', 'ERROR 2', 'WARN 3', 'INFO 4'], 4]);
  expect(t.log.read({ limit: 1 })).toMatchObject([{ bundleId: 1, bundle: 'a', logger: 'a' }]);
  expect(() => t.loggerOf(t.a, '')).toThrow(/logger's name/);
});

it("takes the bundle's nearest level before that for all bundles, at once and for good", async () => {
  const t = await start();
  const [ofA, ofB] = [t.loggerOf(t.a, 'x.y.z'), t.loggerOf(t.b, 'x.y.z')];
  const debugs = () => [ofA.isDebugEnabled(), ofB.isDebugEnabled()];
  expect(debugs()).toEqual([false, false]);
  t.levels.set({ logger: 'x.y' }, 'TRACE');
  expect([...debugs(), t.loggerOf(t.a, 'x.yy').isDebugEnabled()]).toEqual([true, true, false]);
  t.levels.set({ bundle: 'a' }, 'ERROR');
  expect(debugs()).toEqual([false, true]);
  t.levels.set({ bundle: 'a', logger: 'x' }, 'DEBUG');
  t.levels.set({ logger: 'x.y' }, undefined);
  expect(debugs()).toEqual([true, false]);
  expect(new LogLevels(t.host).list()).toEqual(t.levels.list());
});

it('keeps all console output until a level covers it', async () => {
  const t = await start();
  const write = (message: string) => t.log.addFor(t.a.getBundle(), 'DEBUG', 'console', message);
  write('kept');
  t.levels.set({ bundle: 'a' }, 'WARN');
  write('left out');
  expect(t.messages()).toEqual(['DEBUG kept']);
});

it("shows others' entries only with permission, and never those of a hidden bundle", async () => {
  const t = await start();
  t.isolate();
  t.deny(t.b, new AdminPermission('*', 'resource'));
  const hidden = await t.contextOf('hidden');
  const views = [t.a, t.b].map((context) => {
    const reader = serviceOf(context, LogReaderService);
    const [heard, events]: unknown[][] = [[], []];
    reader.addLogListener(({ message }) => heard!.push(message));
    const handleEvent = (event: Event) => events!.push(event.getProperty('message'));
    context.registerService(EventHandler, { handleEvent }, { 'event.topics': 'org/osgi/service/log/*' });
    return () => [heard, events, t.as(context, () => reader.getLog().map(({ message }) => message)).reverse()];
  });
  for (const context of [t.a, t.b, hidden]) t.loggerOf(context).info(context.getBundle().getSymbolicName()!);
  await settled();
  expect(views.map((view) => view())).toEqual([Array(3).fill(['a', 'b']), Array(3).fill(['b'])]);
});

it('ends a listener when it is removed or its bundle stops', async () => {
  const t = await start();
  const heard: string[] = [];
  const listening = serviceOf(t.a, LogReaderService).addLogListener(() => heard.push('a'));
  listening[Symbol.dispose]();
  serviceOf(t.b, LogReaderService).addLogListener(() => heard.push('b'));
  await t.b.getBundle().stop();
  await t.context.getBundle(2)!.start();
  t.loggerOf().info('x');
  await settled();
  expect(heard).toEqual([]);
});

it('publishes entries under their standard topics, and nothing loops', async () => {
  const t = await start();
  const logger = t.loggerOf();
  const events: Event[] = [];
  const on = (topics: string, handleEvent: (event: Event) => unknown) =>
    t.a.registerService(EventHandler, { handleEvent }, { 'event.topics': topics });
  on('org/osgi/service/log/LogEntry/*', async (event) => {
    events.push(event);
    await Promise.resolve();
    logger.info('handler');
    serviceOf(t.a, EventAdmin).postEvent({ topic: 'detour' });
    throw new Error('handler failed');
  });
  on('detour', () => logger.info('detour'));
  serviceOf(t.a, LogReaderService).addLogListener(() => logger.info('listener'));
  logger.warn('first');
  await settled();
  expect(t.messages()).toHaveLength(5);
  expect(events.map(({ topic }) => topic)).toEqual(['org/osgi/service/log/LogEntry/LOG_WARNING']);
  expect(events[0]!.matches('(&(message=first)(log.level=2)(log.loggername=a)(bundle.id=1)(timestamp=0))')).toBe(true);
  logger.warn('second');
  await settled();
  expect(events).toHaveLength(2);
});
