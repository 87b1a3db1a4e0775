import { createHash, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import * as pki from 'pkijs';
import { describe, expect, it } from 'vitest';
import { BundleException, IllegalArgumentException, matchDistinguishedNameChain } from '../../../../src/api';
import { readArtifact } from '../../../../src/main/kernel/content';
import {
  isTrusted,
  MAX_CERTIFICATE_FILE_BYTES,
  readCertificates,
  trustedChain,
  trustedNames,
  verifySignatures,
} from '../../../../src/main/kernel/security/signing';
import { type Files, zip } from '../../../support/archives';

const fixture = (name: string) => readFileSync(new URL(`../../../fixtures/signed/${name}`, import.meta.url));
const anchors = (...names: string[]) => readCertificates(Buffer.concat(names.map((name) => fixture(`${name}.pem`))));

async function signersOf(name: string, change?: (files: Files) => unknown) {
  let bytes: Uint8Array = fixture(`${name}.jar`);
  if (change) {
    const files = unzipSync(bytes);
    change(files);
    bytes = zip(files);
  }
  return verifySignatures((await readArtifact({ name: `${name}.jar`, bytes })).content);
}

const MANIFEST = 'META-INF/MANIFEST.MF';
const NOW = Date.UTC(2030, 0);
const CHAIN = ['CN=Build,OU=Lab,O=ACME,C=US', 'CN=ACME Issuing,O=ACME,C=US', 'CN=ACME Root,O=ACME,C=US'];
const subjects = (chain) => chain?.map(({ subject }) => subject);
const digest = (data: string | Uint8Array) => createHash('sha256').update(data).digest('base64');
const edit = (files: Files, path: string, from: string | RegExp, to: string) =>
  (files[path] = Buffer.from(Buffer.from(files[path]).toString('latin1').replace(from, to), 'latin1'));
const remove = (files: Files, path: string) => Reflect.deleteProperty(files, path);

describe('verifySignatures', () => {
  it.each([
    ['rsa', ['BUILD']],
    ['ec', ['PARTNER']],
    ['two', ['BUILD', 'PARTNER']],
    ['sections', ['BUILD']],
    ['algorithms', ['DSA', 'EDWARDS', 'PSS']],
    ['weak-digest', []],
    ['weak-signature', []],
  ])('finds the signers of %s', async (name, names) => {
    expect((await signersOf(name)).map((signer) => signer.name)).toEqual(names);
  });

  it('gives the chain as plain data', async () => {
    const [signer] = await signersOf('rsa');
    expect(subjects(signer.chain)).toEqual(CHAIN);
    expect(signer.chain[2]).toEqual((await anchors('root'))[0]);
    expect(JSON.parse(JSON.stringify(signer))).toEqual(signer);
  });

  it('takes digests without signature files for unsigned', async () => {
    const stripped = await signersOf('rsa', (files) => {
      remove(files, 'META-INF/BUILD.RSA');
      files['activator.js'] = 'repacked';
    });
    expect(stripped).toEqual([]);
  });

  const changes: [string, (files: Files) => unknown][] = [
    ['activator.js was changed', (files) => (files['activator.js'] = 'changed')],
    ['extra.js was added', (files) => (files['extra.js'] = '')],
    ['META-INF/sub/X.SF was added', (files) => (files['META-INF/sub/X.SF'] = '')],
    ['OSGI-INF/permissions.perm was removed', (files) => remove(files, 'OSGI-INF/permissions.perm')],
    ['the main headers', (files) => edit(files, MANIFEST, 'Bundle-Version: 1', 'Bundle-Version: 2')],
    [
      'section of activator.js was changed',
      (files) => {
        edit(files, MANIFEST, digest(files['activator.js']), digest('changed'));
        files['activator.js'] = 'changed';
      },
    ],
    [
      'extra.js was added after BUILD signed',
      (files) => {
        edit(files, MANIFEST, /$/, `Name: extra.js\r\nSHA-256-Digest: ${digest('')}\r\n\r\n`);
        files['extra.js'] = '';
      },
    ],
    [
      'permissions.perm was removed after BUILD signed',
      (files) => {
        edit(files, MANIFEST, /Name: OSGI-INF.*?\r\n\r\n/s, '');
        remove(files, 'OSGI-INF/permissions.perm');
      },
    ],
    ['signature file was changed', (files) => edit(files, 'META-INF/BUILD.SF', 'Version: 1.0', 'Version: 1.1')],
    ['signature does not match', (files) => (files['META-INF/BUILD.RSA'][files['META-INF/BUILD.RSA'].length - 1] ^= 1)],
    ['BUILD.RSA is not a valid signature', (files) => (files['META-INF/BUILD.RSA'] = 'junk')],
  ];

  describe.each(['rsa', 'sections'])('%s', (name) => {
    it.each(changes)('says: %s', async (problem, change) => {
      await expect(signersOf(name, change)).rejects.toMatchObject({
        type: 'SECURITY_ERROR',
        message: expect.stringContaining(problem),
      });
    });
  });

  it('keeps or refuses a signer whose block is damaged anywhere, and never gains another trusted name', async () => {
    const trust = await anchors('root');
    const damaged = fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 255 }), async (at, bits) => {
      const signers = await signersOf('rsa', ({ 'META-INF/BUILD.RSA': block }) => {
        block[at % block.length] ^= bits;
      }).catch((error) => {
        expect(error).toBeInstanceOf(BundleException);
        return [];
      });
      expect([[], [CHAIN]]).toContainEqual(trustedNames(signers, trust, NOW));
    });
    await fc.assert(damaged, { seed: 7, numRuns: 60 });
  });
});

describe('trust', () => {
  it('ends the chain at the last anchor', async () => {
    const [signer] = await signersOf('rsa');
    expect(subjects(trustedChain(signer, await anchors('issuing'), NOW))).toEqual(CHAIN.slice(0, 2));
    expect(subjects(trustedChain(signer, await anchors('issuing', 'root'), NOW))).toEqual(CHAIN);
    expect(isTrusted(signer, await anchors('partner'), NOW)).toBe(false);
  });

  it('adds an anchor that the signer left out', async () => {
    const [{ name, chain }] = await signersOf('rsa');
    expect(subjects(trustedChain({ name, chain: chain.slice(0, 2) }, await anchors('root'), NOW))).toEqual(CHAIN);
  });

  it('holds only while the certificates are valid', async () => {
    const [[signer], root] = [await signersOf('rsa'), await anchors('root')];
    const years = [2019, 2030, 2130].map((year) => isTrusted(signer, root, new Date(year, 0)));
    expect(years).toEqual([false, true, false]);
  });

  it("outlasts the signer's certificate only by a timestamp from its term, of an authority that is trusted now", async () => {
    const trusted = async (name: string, roots = ['brief-root', 'clock-root'], now = NOW) =>
      isTrusted((await signersOf(name))[0], await anchors(...roots), now);
    const [{ chain, timestamp }] = await signersOf('stamped');
    expect(subjects(timestamp.chain)[0]).toBe('CN=Clock,O=Clock,C=US');
    expect([await trusted('stamped'), await trusted('unstamped', ['brief-root'], chain[0].notAfter)]).toEqual([
      true,
      true,
    ]);
    expect([
      await trusted('unstamped'),
      await trusted('stamped-late'),
      await trusted('stamped', ['brief-root']),
      await trusted('stamped', ['clock-root']),
      await trusted('stamped', undefined, timestamp.chain[0].notAfter + 1),
    ]).toEqual([false, false, false, false, false]);
  });

  it('takes a timestamp that was changed, or made for another signature, for none', async () => {
    const BLOCK = 'META-INF/BRIEF.EC';
    const infoOf = (bytes: Uint8Array) => {
      const info = pki.ContentInfo.fromBER(new Uint8Array(bytes));
      return { info, signed: new pki.SignedData({ schema: info.content }) };
    };
    const stamp = infoOf(unzipSync(fixture('stamped.jar'))[BLOCK]).signed.signerInfos[0].unsignedAttrs;
    const restamp = (files: Files) => {
      const { info, signed } = infoOf(files[BLOCK]);
      signed.signerInfos[0].unsignedAttrs = stamp;
      info.content = signed.toSchema();
      files[BLOCK] = new Uint8Array(info.toSchema().toBER());
    };
    const time = new Date((await signersOf('stamped'))[0].timestamp.time).toISOString().replace(/\.\d+|[-:T]/g, '');
    const found = [
      await signersOf('stamped', restamp),
      await signersOf('unstamped', restamp),
      await signersOf('stamped', (files) => edit(files, BLOCK, time, `19${time.slice(2)}`)),
    ];
    expect(found.map(([signer]) => [signer.name, 'timestamp' in signer])).toEqual([
      ['BRIEF', true],
      ['BRIEF', false],
      ['BRIEF', false],
    ]);
  });

  it('gives the names of trusted signers only, in a form that patterns match', async () => {
    const names = trustedNames(await signersOf('two'), await anchors('partner'), NOW);
    const email = Buffer.from('build@example.com').toString('hex');
    expect(names).toEqual([[`1.2.840.113549.1.9.1=#1611${email},CN=Büro+UID=7,O=Partner\\, Inc.,C=DE`]]);
    const pattern = 'emailAddress=build@example.com, uid=7+cn=büro, o="Partner, Inc.", c=DE';
    expect(matchDistinguishedNameChain(pattern, names[0])).toBe(true);
  });

  it('is not won by a borrowed name, or by a certificate used beyond its rights', async () => {
    const signers = await signersOf('untrusted');
    const lengths = Object.fromEntries(signers.map(({ name, chain }) => [name, chain.length]));
    expect(lengths).toEqual({ BYLEAF: 1, FORGED: 2, SERVER: 2, SHA1CERT: 1, TOODEEP: 2 });
    expect(trustedNames(signers, await anchors('root', 'issuing'), NOW)).toEqual([]);
  });
});

describe('readCertificates', () => {
  const pem = fixture('root.pem').toString();
  const native = new X509Certificate(pem);

  it.each([
    ['DER', native.raw],
    ['PEM among text', Buffer.from(`subject=ACME\n${pem}\nthanks`)],
    ['PEM in UTF-16', Buffer.from(`\ufeff${pem}`, 'utf16le')],
  ])('reads %s', async (_, bytes) => {
    const sha256 = native.fingerprint256.replaceAll(':', '').toLowerCase();
    expect(await readCertificates(bytes)).toMatchObject([{ subject: CHAIN[2], issuer: CHAIN[2], sha256 }]);
  });

  it('reads the chain in a PKCS #7 file', async () => {
    const chain = await readCertificates(unzipSync(fixture('rsa.jar'))['META-INF/BUILD.RSA']);
    expect(subjects(chain).sort()).toEqual([...CHAIN].sort());
  });

  it.each([
    ['holds no certificate', Buffer.from('hello')],
    ['no END line', Buffer.from(pem + pem.slice(0, 200))],
    ['damaged', native.raw.subarray(0, 200)],
    ['larger than', Buffer.alloc(MAX_CERTIFICATE_FILE_BYTES + 1)],
  ])('says: %s', async (problem, bytes) => {
    await expect(readCertificates(bytes)).rejects.toThrow(IllegalArgumentException);
    await expect(readCertificates(bytes)).rejects.toThrow(problem);
  });
});
