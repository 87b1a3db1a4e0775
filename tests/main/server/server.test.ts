import { on, once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import WebSocket, { type ClientOptions } from 'ws';
import { callError } from '../../../src/contract/transport/failures';
import { LinkClient } from '../../../src/contract/transport/link-client';
import type { Address } from '../../../src/contract/transport/websocket';
import { TABLE_EVENT } from '../../../src/main/runtime/access/admission';
import { Doorman } from '../../../src/main/runtime/access/doorman';
import type { Endpoint, EventListener } from '../../../src/main/runtime/supervisor/dispatch';
import { dialServer } from '../../../src/main/server/attach';
import { startServer, type ServerOptions } from '../../../src/main/server/server';
import { writeFolder } from '../../support/archives';
import { makeTempFolder, removeFolder } from '../../support/cli';

const LIMIT = 2 ** 20;
const folder = writeFolder(makeTempFolder(), {
  'console/index.html': '<title>Console</title>',
  'console/assets/a-1.js': 'run()',
  'console/.hidden.js': 'secret',
  'outside.js': 'secret',
});
afterAll(() => removeFolder(folder));

/** `bundles.start` fails, `bundles.stop` never answers, and every other procedure echoes. */
async function listening(options: Partial<ServerOptions> = {}) {
  const listeners = new Set<EventListener>();
  const answering = {
    call: vi.fn(async (name, input) => {
      if (name === 'bundles.start') throw callError('RESOLVE_ERROR', 'It does not resolve.', 'Install more.');
      return name === 'bundles.stop' ? new Promise(() => undefined) : input;
    }),
    disconnect: vi.fn(),
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  } satisfies Omit<Endpoint, 'doorman'>;
  const endpoint = { ...answering, doorman: new Doorman(answering) };
  const server = await startServer(endpoint, {
    port: 0,
    assets: join(folder, 'console'),
    maxMessageBytes: LIMIT,
    ...options,
  });
  onTestFinished(() => server.close());
  const emit: EventListener = (name, payload) => listeners.forEach((listener) => listener(name, payload));
  emit(TABLE_EVENT, { signInRequired: false, sessions: new Map() });
  return { ...server.address, endpoint, emit, port: Number(new URL(server.address.origin).port) };
}

/** Unlike fetch, this sends the path and the Host header as they are given. */
async function send(port: number, path: string, { method = 'POST', headers = {}, body = '' } = {}) {
  const [response] = await once(request({ host: '127.0.0.1', port, path, method, headers }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') };
}

async function openSocket(port: number, token: string, options?: ClientOptions) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws?token=${token}`, options);
  const messages = on(socket, 'message');
  await once(socket, 'open');
  return { socket, next: async () => (await messages.next()).value[0] as Buffer };
}

function connect(address: Address) {
  const client = new LinkClient(dialServer(address));
  const states: string[] = [];
  client.onLink((state) => states.push(state));
  onTestFinished(() => client.close());
  return { client, states, echo: (input: unknown) => client.call('shell.run', input as never) };
}

const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

describe('the guards', () => {
  it.each([
    ['no token', 401, () => ({})],
    ['a wrong token', 401, (token: string) => bearer(`${token.slice(1)}x`)],
    ['the start of the token', 401, (token: string) => bearer(token.slice(0, 8))],
    ['a foreign Host', 403, (token: string) => ({ ...bearer(token), host: 'localhost.example' })],
    ['a foreign Origin', 403, (token: string) => ({ ...bearer(token), origin: 'http://site.example' })],
    ["another port's Origin", 403, (token: string) => ({ ...bearer(token), origin: 'http://127.0.0.1:1' })],
    ['an opaque Origin', 403, (token: string) => ({ ...bearer(token), origin: 'null' })],
  ])('refuse %s, over HTTP and WebSocket', async (_, status, headersFor) => {
    const { port, token, endpoint } = await listening();
    const headers = headersFor(token);
    expect(await send(port, '/api/log.clear', { headers })).toMatchObject({ status });
    await expect(openSocket(port, '', { headers })).rejects.toThrow(String(status));
    expect(endpoint.call).not.toHaveBeenCalled();
  });

  it("admit the console's own page, also through a tunnel", async () => {
    const { port, token } = await listening();
    const headers = { ...bearer(token), host: 'localhost:9000', origin: 'http://localhost:9000' };
    expect(await send(port, '/api/log.clear', { headers })).toMatchObject({ status: 200, text: '{}\n' });
    expect((await openSocket(port, '', { headers })).socket.readyState).toBe(WebSocket.OPEN);
  });

  it('name a port that is in use', async () => {
    const { port } = await listening();
    await expect(listening({ port })).rejects.toThrow(`Port ${port} is already in use.`);
  });
});

describe("the console's files", () => {
  it('come with their type and a policy that allows only own scripts', async () => {
    const { port } = await listening();
    const page = await send(port, '/?token=x', { method: 'GET' });
    expect(page.text).toBe('<title>Console</title>');
    expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
    const script = await send(port, '/assets/a-1.js', { method: 'GET' });
    expect(script.headers['content-type']).toContain('text/javascript');
  });

  it.each([
    '/../outside.js',
    '/%2e%2e/outside.js',
    '/..%2foutside.js',
    '/assets\\..\\..\\outside.js',
    '/.hidden.js',
    '/%00.js',
    '//',
    '/assets',
  ])('do not include %s', async (path) => {
    const { port } = await listening();
    expect(await send(port, path, { method: 'GET' })).toMatchObject({ status: 404 });
  });
});

describe('the HTTP routes', () => {
  it('carry bytes as Base64', async () => {
    const { port, token, endpoint } = await listening();
    const body = '{"bytes":{"$bytes":"AQID"}}';
    expect((await send(port, '/api/staging.add', { headers: bearer(token), body })).text).toBe(`${body}\n`);
    expect(endpoint.call.mock.calls[0]![1]).toEqual({ bytes: Uint8Array.of(1, 2, 3) });
  });

  it.each([
    [422, 'RESOLVE_ERROR', 'bundles.start', {}],
    [404, 'UNKNOWN_NAME', 'constructor', {}],
    [405, 'WRONG_METHOD', 'log.list', { method: 'GET' }],
    [400, 'BAD_REQUEST', 'log.list', { body: '{"limit":' }],
    [413, 'TOO_LARGE', 'log.list', { body: ' '.repeat(LIMIT + 1) }],
    [413, 'TOO_LARGE', 'log.list', { body: ' '.repeat(LIMIT + 1), headers: { 'transfer-encoding': 'chunked' } }],
  ])('answer %i with %s and a remedy', async (status, code, name, options: { headers?: object }) => {
    const { port, token } = await listening();
    const response = await send(port, `/api/${name}`, {
      ...options,
      headers: { ...options.headers, ...bearer(token) },
    });
    expect(response.status).toBe(status);
    expect(JSON.parse(response.text).failure).toMatchObject({ code, remedy: expect.any(String) });
  });
});

it('does not quote a malformed body, which may hold a password', async () => {
  const { port, token } = await listening();
  const { text } = await send(port, '/api/session.signIn', { headers: bearer(token), body: '{"password":hunter22}' });
  expect(text).toContain('not JSON');
  expect(text).not.toContain('hunter');
});

describe('the WebSocket', () => {
  it('carries bytes and failures, and never turns undefined into null', async () => {
    const { client, echo } = connect(await listening());
    const answer = await echo({
      bytes: Uint8Array.of(1),
      absent: undefined,
      rows: [{ absent: undefined }],
      empty: null,
    });
    expect(answer).toStrictEqual({ bytes: Uint8Array.of(1), rows: [{}], empty: null });
    await expect(client.call('bundles.start', { ids: [] })).rejects.toMatchObject({
      failure: { remedy: 'Install more.' },
    });
  });

  it('sends a topic only while it is subscribed', async () => {
    const { port, token, emit } = await listening();
    const { socket, next } = await openSocket(port, token);
    for (const type of ['subscribe', 'unsubscribe']) {
      socket.send(JSON.stringify({ type, name: 'log.cleared' }));
      socket.send('{"type":"call","id":1,"name":"log.clear"}');
      expect(JSON.parse(String(await next()))).toEqual({ type: 'result', id: 1, output: {} });
      emit('log.appended', []);
      emit('log.cleared', {});
      if (type === 'subscribe')
        expect(JSON.parse(String(await next()))).toEqual({ type: 'event', name: 'log.cleared', payload: {} });
    }
    socket.send('{"type":"call","id":2,"name":"log.clear"}');
    expect(JSON.parse(String(await next()))).toMatchObject({ id: 2 });
  });

  it('answers malformed messages and goes on', async () => {
    const { port, token } = await listening();
    const { socket, next } = await openSocket(port, token);
    for (const frame of [
      '',
      '{',
      'null',
      '[]',
      '{"type":"call","id":"1","name":"log.list"}',
      Buffer.of(0xc1),
      Buffer.of(0x81),
    ]) {
      socket.send(frame);
      expect(String(await next())).toContain('BAD_REQUEST');
    }
    socket.send('{"type":"call","id":7,"name":"__proto__"}');
    expect(JSON.parse(String(await next()))).toMatchObject({ id: 7, failure: { code: 'UNKNOWN_NAME' } });
  });

  it('survives an event that cannot be encoded', async () => {
    const server = await listening();
    const { client, echo } = connect(server);
    client.on('log.appended', () => undefined);
    await echo({});
    server.emit('log.appended', [1n]);
    expect(await echo({ still: 'there' })).toEqual({ still: 'there' });
  });

  it('closes on an oversize message, and tells the runtime once', async () => {
    const { port, token, endpoint } = await listening();
    const { socket } = await openSocket(port, token);
    socket.send(Buffer.alloc(LIMIT + 1));
    expect((await once(socket, 'close'))[0]).toBe(1009);
    expect(endpoint.disconnect).toHaveBeenCalledOnce();
  });

  it('cuts off a client that reads no events, and keeps one that does', async () => {
    const server = await listening({ maxBacklogBytes: LIMIT });
    const { client, echo, states } = connect(server);
    client.on('log.appended', () => undefined);
    const { socket, next } = await openSocket(server.port, server.token);
    socket.send('{"type":"subscribe","name":"log.appended"}');
    socket.send('{}');
    await next();
    socket.pause();
    for (let round = 0; round < 400 && server.endpoint.disconnect.mock.calls.length === 0; round++) {
      server.emit('log.appended', 'x'.repeat(LIMIT / 4));
      await echo({});
    }
    expect(server.endpoint.disconnect).toHaveBeenCalledOnce();
    expect(states).toEqual(['connecting', 'open']);
    socket.terminate();
  });
});

describe('a client', () => {
  it('fails its calls when the link drops, then reconnects and subscribes again', async () => {
    const server = await listening();
    const { client, echo, states } = connect(server);
    const heard = vi.fn();
    client.on('log.cleared', heard);
    const pending = Promise.allSettled([client.call('bundles.stop', { ids: [] }), echo('x'.repeat(LIMIT))]);
    expect(await pending).toMatchObject(Array(2).fill({ reason: { failure: { code: 'LINK_LOST' } } }));
    await expect.poll(() => states).toEqual(['connecting', 'open', 'lost', 'open']);
    await echo({});
    server.emit('log.cleared', {});
    await echo({});
    expect(heard).toHaveBeenCalledOnce();
  });

  it('learns that its token is refused', async () => {
    const { echo, states } = connect({ ...(await listening()), token: 'wrong ✓' });
    await expect(echo({})).rejects.toMatchObject({ failure: { code: 'UNAUTHORIZED' } });
    expect(states).toEqual(['connecting', 'refused']);
  });
});
