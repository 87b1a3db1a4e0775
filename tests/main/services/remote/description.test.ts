import { describe, expect, it } from 'vitest';
import {
  EndpointDescription,
  EndpointEvent,
  IllegalArgumentException,
  RemoteServiceAdminEvent,
  Version,
} from '../../../../src/api';
import { readDescriptions } from '../../../../src/main/services/remote/xml';
import { startFramework } from '../../../support/framework';
import { described } from './world';

describe('an endpoint description', () => {
  it.each([
    { 'endpoint.id': undefined },
    { 'endpoint.id': 7 },
    { objectClass: [] },
    { objectClass: 'acme.Pump' },
    { 'service.imported.configs': undefined },
    { 'service.imported.configs': [] },
    { 'ENDPOINT.ID': 'twin' },
    { 'Endpoint.Package.Version.acme': 'one' },
    { 'endpoint.service.id': '7' },
    { callback: () => 1 },
  ])('refuses %o', (more) => expect(() => described(more)).toThrow(IllegalArgumentException));

  it('ignores the case of keys, drops what is about exporting, and cannot be changed', () => {
    const tags = ['a'];
    const endpoint = described({ Tags: tags, 'Service.Exported.Configs': 'x' });
    tags.push('b');
    expect(endpoint.getProperty('TAGS')).toEqual(['a']);
    expect(Object.isFrozen(endpoint.getProperties().Tags)).toBe(true);
    expect(endpoint.matches('(&(tags=a)(service.imported=*)(!(service.exported.configs=*)))')).toBe(true);
    expect(() => endpoint.matches('(')).toThrow(IllegalArgumentException);
  });

  it('has defaults, and is compared by its trimmed id', () => {
    const plain = described();
    expect([plain.getServiceId(), plain.getPackageVersion('acme'), plain.getIntents()]).toEqual([
      0,
      Version.emptyVersion,
      [],
    ]);
    expect(described({ 'endpoint.package.version.acme': '1.2' }).getPackageVersion('acme')).toEqual(new Version(1, 2));
    expect(plain.equals(described({ 'endpoint.id': ' x://1 ', objectClass: ['other'] }))).toBe(true);
    const at = (id: string, uuid?: string, service = 5) =>
      described({ 'endpoint.id': id, 'endpoint.framework.uuid': uuid, 'endpoint.service.id': service });
    expect(at('a', 'u').equals(at('b', 'u'))).toBe(false);
    expect(
      [at('b', 'u'), at('b', 'u', 6), at('b', 'v'), at('a')].map((other) => at('a', 'u').isSameService(other)),
    ).toEqual([true, false, false, true]);
    expect(at('a').isSameService(at('b'))).toBe(false);
  });

  it('is made from a service reference', async () => {
    const { context } = await startFramework();
    const reference = context.registerService('acme.Pump', {}, { size: 1 }).getReference();
    const endpoint = new EndpointDescription(reference, {
      'endpoint.id': 'x',
      'service.imported.configs': 'x',
      SIZE: 2,
    });
    expect(endpoint.getProperty('size')).toBe(2);
    expect(endpoint.getServiceId()).toBe(reference.getProperty('service.id'));
    expect(endpoint.getFrameworkUUID()).toBe(context.getProperty('org.osgi.framework.uuid'));
  });
});

it('numbers events as OSGi does', () => {
  expect(Object.entries(RemoteServiceAdminEvent).join(' ')).toBe(
    'IMPORT_REGISTRATION,1 EXPORT_REGISTRATION,2 EXPORT_UNREGISTRATION,3 IMPORT_UNREGISTRATION,4 IMPORT_ERROR,5 ' +
      'EXPORT_ERROR,6 EXPORT_WARNING,7 IMPORT_WARNING,8 IMPORT_UPDATE,9 EXPORT_UPDATE,10',
  );
  expect(EndpointEvent).toEqual({ ADDED: 1, REMOVED: 2, MODIFIED: 4, MODIFIED_ENDMATCH: 8 });
});

describe('the XML format', () => {
  const read = (properties: string, prolog = '') =>
    readDescriptions(`${prolog}<r:endpoint-descriptions xmlns:r="http://www.osgi.org/xmlns/rsa/v1.0.0" xmlns:o="urn:o">
      <o:endpoint-description/>
      <r:endpoint-description>
        <r:property name="endpoint.id" value="x://1"/><r:property name="objectClass" value="acme.Pump"/>
        <r:property name="service.imported.configs" value="x"/>${properties}
      </r:endpoint-description></r:endpoint-descriptions>`);

  it.each([
    ['value=" a &amp; b "/>', ' a & b '],
    ['value-type="Integer" value=" 7 "/>', 7],
    ['value-type="long" value="9007199254740993"/>', 9007199254740993n],
    ['value-type="double" value="1.5e1"/>', 15],
    ['value-type="Boolean" value=" TRUE "/>', true],
    ['value-type="char" value=" c "/>', 'c'],
    ['><r:list><r:value> a </r:value><r:value><![CDATA[<]]></r:value></r:list></r:property>', [' a ', '<']],
    ['value-type="int"><r:set><r:value> 1 </r:value><r:value>1</r:value></r:set></r:property>', [1]],
    ['><r:array/></r:property>', []],
    [
      '><r:xml><o:a b="&lt;">c</o:a></r:xml></r:property>',
      expect.stringMatching(/^<o:a .*xmlns:o="urn:o" b="&#60;">c<\/o:a>$/),
    ],
  ])('reads %s', (rest, value) =>
    expect(read(`<r:property name="p" ${rest}`).map((each) => each.getProperty('p'))).toEqual([value]),
  );

  it.each([
    ['value="a"><r:list/></r:property>', 'either a value attribute'],
    ['/>', 'either a value attribute'],
    ['value-type="byte" value="128"/>', 'is no byte'],
    ['value-type="float" value=""/>', 'is no float'],
    ['value-type="Date" value="1"/>', 'unknown'],
    ['value="a"/><r:property name="p" value="b"/>', 'twice'],
  ])('refuses %s', (rest, problem) => expect(() => read(`<r:property name="p" ${rest}`)).toThrow(problem));

  it('expands no entity, and refuses other documents and long ones', () => {
    expect(() => read('<r:property name="p" value="&e;"/>', '<!DOCTYPE a [<!ENTITY e "text">]>')).toThrow(/entity/i);
    expect(() => readDescriptions('<endpoint-descriptions xmlns="urn:o"/>')).toThrow('Its root');
    expect(() => read(' '.repeat(2 ** 20))).toThrow('longer than');
  });
});
