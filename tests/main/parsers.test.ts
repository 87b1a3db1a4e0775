// Each parser round-trips, or refuses with its own error. These are the ones whose own test files do not show it.
import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BundleException, DeploymentException, IllegalArgumentException } from '../../src/api';
import { checkTopicPattern } from '../../src/api/event/topics';
import { splitPath } from '../../src/api/monitor/paths';
import { parseDistinguishedName } from '../../src/api/permissions/distinguished-name';
import { matchDistinguishedNameChain } from '../../src/api/permissions/signer-chain';
import { CallError } from '../../src/contract/client';
import { durationText, parseDuration } from '../../src/contract/monitoring/terms';
import { parseProperty, printProperty } from '../../src/contract/wire-text';
import { readArtifact } from '../../src/main/kernel/content';
import { faultyJsonLine } from '../../src/main/kernel/content/json';
import { buildRevision } from '../../src/main/kernel/module/build-revision';
import { parseProperties } from '../../src/main/kernel/properties-file';
import { readCertificates } from '../../src/main/kernel/security/signing/read-certificates';
import { decodeText } from '../../src/main/kernel/text';
import { readConfigurationFile } from '../../src/main/runtime/configurations/files';
import { readPackageManifest } from '../../src/main/runtime/deployment/manifest';
import { readDashboardFile } from '../../src/main/runtime/handlers/monitoring/dashboard-file';
import { readInvitation } from '../../src/main/runtime/links/invitation';
import { readAssignment } from '../../src/main/runtime/shell/assignments';
import { readFrame, writeFrame } from '../../src/main/services/remote/protocol';
import { readDescriptions } from '../../src/main/services/remote/xml';
import { splitClauses } from '../../src/renderer/pages/bundles/clauses';
import { tgz } from '../support/archives';
import { jumble, SEEDED } from '../support/properties';

const holds = <T>(values: fc.Arbitrary<T>, check: (value: T) => unknown) =>
  fc.assert(
    fc.asyncProperty(values, async (value) => void (await check(value))),
    { ...SEEDED, numRuns: 200 },
  );

const unicode = fc.string({ unit: 'grapheme' });
const JUNK = [
  '',
  '"',
  '\\',
  '\n',
  ' ',
  ',',
  ';',
  ':',
  '=',
  '{',
  '}',
  '[',
  ']',
  '<',
  '>',
  '/',
  '*',
  '-',
  '9',
  'é',
  'null',
];

/** A sound sample with a few pieces replaced. */
const damaged = (sample: string) =>
  fc
    .array(fc.tuple(fc.nat(sample.length), fc.nat(4), fc.constantFrom(...JUNK)), { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((text, [at, cut, junk]) => text.slice(0, at) + junk + text.slice(at + cut), sample));

const endpoints = (more: string, attributes = '') => `<endpoint-descriptions${attributes}><endpoint-description>
  <property name="endpoint.id" value="x://1"/><property name="objectClass" value="a.B"/>
  <property name="service.imported.configs"><list><value>x</value></list></property>${more}
</endpoint-description></endpoint-descriptions>`;

async function readPackageJson(text: string) {
  const { headers } = await readArtifact({ name: 'a', files: [{ path: 'package.json', bytes: Buffer.from(text) }] });
  return buildRevision(1, headers);
}

const bytes = (read: (bytes: Uint8Array) => unknown) => (text: string) => read(Buffer.from(text));

describe('damaged text is read, or refused with a remedy', () => {
  it.each<[string, (text: string) => unknown, unknown, string]>([
    [
      'package.json',
      readPackageJson,
      BundleException,
      '{"name":"a","version":"1.0.0","dependencies":{"b":"^1.2","c":"npm:d@2"},"osgi":{"Import-Package":"b;x=1"}}',
    ],
    [
      "a package's manifest",
      bytes(readPackageManifest),
      DeploymentException,
      'DeploymentPackage-SymbolicName: p\nDeploymentPackage-Version: 1\n\nName: a.jar\nBundle-SymbolicName: a\nBundle-Version: 1\n',
    ],
    [
      'a configuration',
      bytes((file) => readConfigurationFile('a.json', file)),
      IllegalArgumentException,
      '{ // pump\n"p": { "a:Integer[]": [1, 2], "b": "c", /* d */ "e:Long": "7" } }',
    ],
    [
      'a dashboard',
      bytes(readDashboardFile),
      CallError,
      '{"format":1,"id":"q","title":"Q","tiles":[{"kind":"line","x":0,"y":0,"w":9,"h":6,"series":[{"variable":"a/b"}]}]}',
    ],
    [
      'a certificate',
      bytes(readCertificates),
      IllegalArgumentException,
      readFileSync(new URL('../fixtures/signed/root.pem', import.meta.url), 'utf8'),
    ],
    [
      'endpoint descriptions',
      readDescriptions,
      IllegalArgumentException,
      endpoints('<property name="n" value-type="long" value="1"/>'),
    ],
    ['a distinguished name', parseDistinguishedName, IllegalArgumentException, 'cn="A, B"+ou=\\41,o=#0c0141'],
    [
      'a pattern of signers',
      (text) => matchDistinguishedNameChain(text, ['cn=a,o=b']),
      IllegalArgumentException,
      '*, o=b; -; cn=*',
    ],
    ['a topic', checkTopicPattern, IllegalArgumentException, 'acme/pump/*'],
    ["a variable's path", (text) => splitPath(text, true), IllegalArgumentException, 'acme.queue/len*'],
    ['an invitation', readInvitation, CallError, `ws://localhost:9/link#link_${'k'.repeat(43)}`],
    ['an assignment', readAssignment, Error, 'ports:Integer[]=80,443'],
  ])('%s', async (_, read, type, sample) => {
    await read(sample);
    await holds(damaged(sample), async (text) => {
      try {
        await read(text);
      } catch (error) {
        expect(error).toBeInstanceOf(type);
        const { remedy, failure } = error as { remedy?: string; failure?: { remedy?: string } };
        expect(remedy ?? failure?.remedy).toBeTruthy();
      }
    });
  });
});

it('reads a tarball that is damaged anywhere, or refuses it', () => {
  const tar = gunzipSync(tgz({ name: 'a' }, { 'b.js': 'b' }));
  return holds(fc.tuple(fc.nat(2047), fc.nat(255)), async ([at, byte]) => {
    const bytes = gzipSync(Buffer.from(tar).fill(byte, at, at + 1));
    await readArtifact({ name: 'a', bytes }).then(
      ({ content }) => expect(content.paths()).toEqual(['b.js', 'package.json']),
      (error) => expect(error).toMatchObject({ name: 'BundleException', remedy: expect.any(String) }),
    );
  });
});

describe('reads back', () => {
  it('text in each encoding', () =>
    holds(unicode, (rest) => {
      const text = `a${rest}`;
      const wide = [text, `\ufeff${text}`].map((each) => Buffer.from(each, 'utf16le'));
      const forms = [
        Buffer.from(text),
        Buffer.from(`\ufeff${text}`),
        ...wide,
        ...wide.map((each) => Buffer.from(each).swap16()),
      ];
      if (!rest.startsWith('\0')) expect(new Set(forms.map(decodeText))).toEqual(new Set([text]));
    }));

  it('a properties file, whatever its line ends', () => {
    const escaped = (text: string) => text.replace(/[\\ =:#!]/g, '\\$&');
    const entry = fc.tuple(fc.string({ minLength: 1 }), fc.string());
    const layout = fc.tuple(fc.constantFrom('=', ' : ', ' ', '=\\\n  '), fc.constantFrom('\n', '\r', '\r\n'));
    return holds(fc.tuple(fc.array(entry), layout), ([entries, [sign, end]]) => {
      const text = entries.map(([key, value]) => escaped(key) + sign + escaped(value)).join('\n');
      expect(parseProperties(Buffer.from(text.replaceAll('\n', end)))).toEqual(new Map(entries));
    });
  });

  it("an endpoint's property", () =>
    holds(fc.string(), (value) => {
      const written = value.replace(/[&<"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
      const [endpoint] = readDescriptions(endpoints(`<property name="p" value="${written}"/>`));
      expect(endpoint!.getProperty('p')).toBe(value);
    }));

  it("a link's frame, and no part of one", () =>
    holds(fc.tuple(unicode, fc.nat()), ([reason, cut]) => {
      const written = writeFrame({ type: 'bye', reason });
      expect(readFrame(written)).toEqual({ type: 'bye', reason });
      expect(readFrame(written.slice(0, cut % written.length))).toBeUndefined();
    }));

  it("a wire's property", () =>
    holds(fc.oneof(jumble(JUNK), fc.integer(), fc.boolean(), fc.array(fc.string())), (value) =>
      expect(parseProperty(printProperty(value))).toEqual(value),
    ));

  it('a duration', () => holds(fc.nat(1e7), (seconds) => expect(parseDuration(durationText(seconds))).toBe(seconds)));

  it('a header that was split for display', () =>
    holds(jumble(['a', ',', '"', '\\', ';']), (value) =>
      expect(splitClauses('Import-Package', value).join('')).toBe(value),
    ));
});

it('finds the line where JSON goes wrong', () =>
  holds(fc.tuple(fc.json(), fc.nat(), fc.constantFrom('\n', '\r', '\r\n\r\n')), ([json, place, end]) => {
    const lines = JSON.stringify(JSON.parse(json), undefined, 1).split('\n');
    const at = place % lines.length;
    expect(faultyJsonLine(lines.toSpliced(at, 0, '?').join(end))).toBe(at * (end.length > 1 ? 2 : 1) + 1);
  }));

it.each([
  ['nested more than 64 deep', endpoints('<a>'.repeat(70) + '</a>'.repeat(70))],
  ['nested more than 64 deep', endpoints('<a>'.repeat(100_000))],
  ['more than 64 attributes', endpoints('', Array.from({ length: 65 }, (_, i) => ` a${i}=""`).join(''))],
  ['namespaces take more than 2048', endpoints('', ` xmlns:a="${'u'.repeat(2048)}"`)],
])('refuses endpoint descriptions with "%s"', (message, text) => expect(() => readDescriptions(text)).toThrow(message));
