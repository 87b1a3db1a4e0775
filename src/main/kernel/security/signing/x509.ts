// Loaded only when there is a certificate to read, since its libraries are large.
import { X509Certificate } from 'node:crypto';
import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { STANDARD_KEYWORDS } from '../../../../api/permissions/distinguished-name';
import { digestOf, DIGESTS, RSASSA_PSS, WEAK_SIGNATURES } from './algorithms';
import { type Certificate, MAX_CHAIN_LENGTH } from './certificate';

const KEYWORDS = new Map([...STANDARD_KEYWORDS].map(([keyword, type]) => [type, keyword]));
const KEY_USAGE = '2.5.29.15';
const BASIC_CONSTRAINTS = '2.5.29.19';
const EXTENDED_KEY_USAGE = '2.5.29.37';
/** With alternative names and policies, which restrict nothing here. */
const UNDERSTOOD = [KEY_USAGE, BASIC_CONSTRAINTS, EXTENDED_KEY_USAGE, '2.5.29.17', '2.5.29.32'];
const CODE_SIGNING_OR_ANY = ['1.3.6.1.5.5.7.3.3', '2.5.29.37.0'];
const TIME_STAMPING = '1.3.6.1.5.5.7.3.8';
const SIGNATURE_OR_NON_REPUDIATION = 0xc0;
const CERTIFICATE_SIGNING = 0x04;

export function decode(bytes: Uint8Array | ArrayBuffer): asn1.AsnType {
  const { offset, result } = asn1.fromBER(bytes);
  if (offset < 0) throw new Error(result.error);
  return result;
}

const childrenOf = (node: asn1.AsnType | undefined): asn1.AsnType[] =>
  node instanceof asn1.Constructed ? (node.valueBlock.value as asn1.AsnType[]) : [];

function printValue(value: string): string {
  return value
    .replace(/[,=+<>#;"\\]/g, '\\$&')
    .replace(/^ +|(?<! ) +$/g, (spaces) => spaces.replaceAll(' ', '\\ '))
    .replaceAll('\0', '\\00');
}

function printPart(part: asn1.AsnType): string {
  const [type, value] = childrenOf(part);
  if (!(type instanceof asn1.ObjectIdentifier) || !value) throw new Error('a name is malformed');
  const keyword = KEYWORDS.get(type.getValue());
  if (keyword && value instanceof asn1.BaseStringBlock) return `${keyword}=${printValue(value.getValue())}`;
  return `${keyword ?? type.getValue()}=#${Buffer.from(value.valueBeforeDecodeView).toString('hex')}`;
}

function printName(name: pki.RelativeDistinguishedNames): string {
  const relatives = childrenOf(decode(name.valueBeforeDecode));
  return relatives
    .map((relative) => childrenOf(relative).map(printPart).join('+'))
    .reverse()
    .join(',');
}

export function extensionOf(certificate: pki.Certificate, id: string): unknown {
  return certificate.extensions?.find(({ extnID }) => extnID === id)?.parsedValue;
}

const hasUnenforcedExtension = ({ extensions = [] }: pki.Certificate): boolean =>
  extensions.some(({ critical, extnID }) => critical && !UNDERSTOOD.includes(extnID));

/** A certificate with a critical extension that is not enforced here, such as name constraints, may do nothing. */
function rightsOf(certificate: pki.Certificate): Pick<Certificate, 'pathLength' | 'signsCode'> {
  if (hasUnenforcedExtension(certificate)) return { pathLength: -1, signsCode: false };
  const usage = extensionOf(certificate, KEY_USAGE);
  const bits = usage instanceof asn1.BitString ? (usage.valueBlock.valueHexView[0] ?? 0) : 0xff;
  const purposes = extensionOf(certificate, EXTENDED_KEY_USAGE);
  const forCode =
    !(purposes instanceof pki.ExtKeyUsage) || purposes.keyPurposes.some((id) => CODE_SIGNING_OR_ANY.includes(id));
  const basic = extensionOf(certificate, BASIC_CONSTRAINTS);
  const authority = basic instanceof pki.BasicConstraints && basic.cA && (bits & CERTIFICATE_SIGNING) !== 0;
  const limit = authority && typeof basic.pathLenConstraint === 'number' ? basic.pathLenConstraint : MAX_CHAIN_LENGTH;
  return { pathLength: authority ? limit : -1, signsCode: forCode && (bits & SIGNATURE_OR_NON_REPUDIATION) !== 0 };
}

export function stampsTime(certificate: pki.Certificate): boolean {
  const purposes = extensionOf(certificate, EXTENDED_KEY_USAGE);
  const forTime = purposes instanceof pki.ExtKeyUsage && purposes.keyPurposes.includes(TIME_STAMPING);
  return forTime && !hasUnenforcedExtension(certificate);
}

export function pssParameters(algorithm: pki.AlgorithmIdentifier): pki.RSASSAPSSParams | undefined {
  if (algorithm.algorithmId !== RSASSA_PSS) return undefined;
  return new pki.RSASSAPSSParams({ schema: algorithm.algorithmParams });
}

export function isWeak(algorithm: pki.AlgorithmIdentifier): boolean {
  const pss = pssParameters(algorithm);
  return pss ? !DIGESTS.has(pss.hashAlgorithm.algorithmId) : WEAK_SIGNATURES.has(algorithm.algorithmId);
}

export interface ParsedCertificate {
  readonly fields: pki.Certificate;
  readonly data: Certificate;
}

/** Throws a plain Error if it is not a certificate. */
export function parseCertificate(node: asn1.AsnType): ParsedCertificate {
  const fields = new pki.Certificate({ schema: node });
  const native = new X509Certificate(node.valueBeforeDecodeView);
  // Node decodes the key on first use, which should not be where a damaged one comes to light.
  void native.publicKey;
  const data: Certificate = {
    subject: printName(fields.subject),
    issuer: printName(fields.issuer),
    serial: native.serialNumber.toLowerCase().replace(/^0+(?=.)/, ''),
    notBefore: fields.notBefore.value.getTime(),
    notAfter: fields.notAfter.value.getTime(),
    sha256: digestOf('sha256', native.raw).toString('hex'),
    pem: native.toString(),
    ...rightsOf(fields),
    weaklySigned: isWeak(fields.signatureAlgorithm),
  };
  return { fields, data };
}

/** The certificates that a PKCS #7 structure carries, taken as they were encoded. */
export function certificatesIn(contentInfo: asn1.AsnType): asn1.AsnType[] {
  const signedData = childrenOf(childrenOf(contentInfo)[1])[0];
  const set = childrenOf(signedData).find(({ idBlock }) => idBlock.tagClass === 3 && idBlock.tagNumber === 0);
  return childrenOf(set).filter((node) => node instanceof asn1.Sequence);
}

/** One DER certificate, or those of a PKCS #7 file. */
export function parseCertificates(der: Uint8Array): Certificate[] {
  const node = decode(der);
  const nodes = childrenOf(node)[0] instanceof asn1.ObjectIdentifier ? certificatesIn(node) : [node];
  return nodes.map((each) => parseCertificate(each).data);
}
