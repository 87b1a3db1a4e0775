import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromTyped, isSecretKey, toTyped, type TypedProperty } from '../../../src/api/config/typed';
import {
  MAX_FILE_BYTES,
  readConfigurationFile,
  writeConfigurationFile,
} from '../../../src/main/runtime/configurations/files';

const read = (name: string, text: string | Buffer) =>
  Object.fromEntries(
    readConfigurationFile(name, Buffer.from(text)).map(({ pid, properties }) => [
      pid,
      Object.fromEntries(properties.map((each) => [each.key, fromTyped(each as TypedProperty)])),
    ]),
  );

it("reads the Configurator's types and comments", () => {
  const text = `// "A" comment
    { ":configurator:resource-version": 1, /* another */ "f~x": {
      "url": "http://a/*b*/", "n": 1.5, "big": 9007199254740993, "on": true, "object": { "a": [1] }, "mixed": [1, "a"],
      "port:Integer": "80", "ids:long[]": [1, 2], "c:Collection<Float>": 2, "any:Collection": [true],
      "a:b:String": 1.50, ":configurator:ranking": 3 } }`;
  expect(read('a.json', text)).toEqual({
    'f~x': {
      url: 'http://a/*b*/',
      n: 1.5,
      big: 9007199254740993n,
      on: true,
      object: '{"a":[1]}',
      mixed: ['1', 'a'],
      port: 80,
      ids: [1n, 2n],
      c: [2],
      any: [true],
      'a:b': '1.50',
    },
  });
});

it('reads files as people save them', () => {
  const files = { 'x/p.CFG': '# note\nname = Zoë\n', 'a.json': '// note\n{ "p": { "name": "Zoë" } }\n' };
  for (const [name, text] of Object.entries(files)) {
    const forms = [
      `\uFEFF${text}`,
      text.replaceAll('\n', '\r'),
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ];
    for (const form of forms) expect(read(name, form)).toEqual({ p: { name: 'Zoë' } });
  }
});

it.each([
  ['a.json', '{\n"p": {\n"a": 1,\n}}', /a.json. Line 4 is not valid JSON/],
  ['a.json', '{"p": {"a": 1,\n"a": 2}}', /Line 2 repeats the key "a"/],
  ['a.json', '{"port": 80}', /"port" does not hold a configuration/],
  ['a.json', '{"p": {"a:Byte": 128}}', /at most 8 bits/],
  ['a.json', '{"p": {"a:Long": 1.5}}', /"1.5" of a is not a whole number/],
  ['a.json', '{"p": {"a": 1e999}}', /is not a number/],
  ['a.json', '{"p": {"a:binary": "x"}}', /type "binary" of a is not known/],
  ['a.json', '{"p": {"a:String": []}}', /is a list/],
  ['a.json', '{"p": {"a": null}}', /is null/],
  ['a.json', '{":configurator:resource-version": 2}', /version is not 1/],
  ['p.cfg', '{\n "a": 1\n}', /holds JSON/],
  ['p.cfg', '# nothing', /sets nothing/],
  ['p.cfg', 'SERVICE.PID = "q"', /service.pid is "q"/],
  ['p.cfg', Buffer.from('a=1\nb=\xd2\xe0\xe3', 'latin1'), /line 2 is not in the Western code page/],
  ['p.cfg', Buffer.from('a=\xc3\xab \xeb', 'latin1'), /not valid UTF-8/],
  ['a.yaml', 'a: 1', /format is not known/],
  ['a.cfg', 'PK\x03\x04\0\0', /not text/],
  ['a.cfg', 'x'.repeat(MAX_FILE_BYTES + 1), /larger than 5 MB/],
])('refuses a bad file (%#)', (name, text, message) => expect(() => read(name, text)).toThrow(message));

it('reads back exactly what it writes', () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }));
  const scalars: fc.Arbitrary<unknown>[] = [
    text,
    fc.double(),
    fc.integer(),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.boolean(),
  ];
  const any = fc.oneof(...scalars, ...scalars.map((each) => fc.array(each)));
  for (const [name, value] of [
    ['a.json', any],
    ['p.cfg', text],
  ] as const) {
    const property = fc.property(fc.dictionary(text.filter(Boolean), value as typeof any), (values) => {
      const properties = Object.entries(values).map(([key, each]) => toTyped(key, each as string));
      expect(read(name, writeConfigurationFile(name, [{ pid: 'p', properties }]))).toEqual({ p: values });
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  }
});

it('takes the PID and the location in any case', () => {
  const files = {
    'x.cfg': 'Service.PID=p\nservice.bundlelocation=?a',
    'x.json': '{"p": {"Service.BundleLocation:String": "?a"}}',
  };
  for (const [name, text] of Object.entries(files))
    expect(readConfigurationFile(name, Buffer.from(text))).toEqual([{ pid: 'p', location: '?a', properties: [] }]);
});

it('knows secrets by their keys', () => {
  const secret = ['.private', 'db.Password', 'clientSecret', 'api_key', 'authToken', 'smtp.pass', 'pwd'];
  expect([...secret, 'bypass', 'key', 'tokens.max', 'spin', 'a.b'].filter(isSecretKey)).toEqual(secret);
});
