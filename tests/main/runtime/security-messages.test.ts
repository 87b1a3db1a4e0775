import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { zip } from '../../support/archives';
import { bundleJar } from '../../support/framework';
import { startRuntime } from '../../support/runtime';

const fixture = (name: string) => readFileSync(join(import.meta.dirname, '../../fixtures/signed', name));

it('says what a file is that holds no certificate to trust, without a stack', async () => {
  const r = await startRuntime();
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const rsa = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey;
  const request = fixture('request.csr');
  const cases: [string | Uint8Array, RegExp][] = [
    [fixture('keystore.p12'), /a PKCS #12 keystore.*keytool -exportcert/],
    [fixture('keystore.jks'), /a JKS keystore.*keytool -exportcert/],
    [fixture('rsa.jar'), /a JAR.*-printcert/],
    [Buffer.concat([fixture('rsa.jar'), Buffer.alloc(3 << 20)]), /a JAR/],
    [request, /a certificate signing request/],
    [Buffer.from(request.toString().replace(/-.*-/g, ''), 'base64'), /a certificate signing request/],
    [privateKey.export({ format: 'pem', type: 'pkcs8' }), /a private key.*Keep it secret/],
    [privateKey.export({ format: 'der', type: 'pkcs8' }), /a private key/],
    [privateKey.export({ format: 'der', type: 'sec1' }), /a private key/],
    [privateKey.export({ format: 'der', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'x' }), /a private key/],
    [rsa.export({ format: 'der', type: 'pkcs1' }), /a private key/],
    [publicKey.export({ format: 'der', type: 'spki' }), /a bare public key/],
    [fixture('keystore.p12').subarray(0, 99), /damaged, or is not a certificate\. Export/],
  ];
  for (const [bytes, expected] of cases) {
    r.write('file', bytes);
    const { failure } = await r.sh('trust add file').catch((error) => error);
    expect(`${failure.message} ${failure.remedy}`).toMatch(expected);
    expect(failure.stack).toBeUndefined();
  }
});

it('refuses a damaged signature block without a stack', async () => {
  const r = await startRuntime();
  const bytes = zip({ ...unzipSync(fixture('rsa.jar')), 'META-INF/BUILD.RSA': 'damaged' });
  const [{ failure }] = await r.call('staging.add', { kind: 'file', name: 'a.jar', bytes });
  expect([failure.code, failure.stack]).toEqual(['SECURITY_ERROR', undefined]);
});

const READ = `c.getProperty('x')`;
it.each([
  ['a denial', READ, {}, /^The Denials page .* offer the grant that a 1.0.0 needs\.$/],
  ['a wrapped denial', `try { ${READ} } catch (cause) { throw new Error('no', { cause }) }`, {}, /^The Denials page/],
  ['its own limit', READ, { 'OSGI-INF/permissions.perm': '' }, /^No grant can allow it until the permissions.perm/],
  ['what a denial hid', 'process.env.HOME.length', {}, /^Before that, a 1.0.0 was denied .*HOME.*offer the grant/],
  ['its own fault', 'null.x', {}, /^Mend the bundle's start function/],
])('gives the remedy for an activator that fails on %s', async (_, code, files, remedy) => {
  const r = await startRuntime();
  const activator = { 'a.js': `export function start(c) { ${code} }`, ...files };
  const bytes = bundleJar('a', { 'Bundle-Activator': 'a.js' }, activator);
  const [{ id }] = await r.call('staging.add', { kind: 'file', name: 'a.jar', bytes });
  const [{ failure }] = await r.call('staging.commit', { items: [{ id }], start: true });
  expect(failure.remedy).toMatch(remedy);
});

it('still says why an installed bundle counts as unsigned', async () => {
  const r = await startRuntime();
  r.write('weak.jar', fixture('weak-digest.jar'));
  await r.sh('install weak.jar');
  expect((await r.sh('permissions 1')).text).toMatch(/^It counts as unsigned: its signature uses SHA-?1/);
});
