// Verifies a PKCS #7 signature block (RFC 5652). Loaded only for signed bundles.
import { constants, verify, X509Certificate } from 'node:crypto';
import * as asn1 from 'asn1js';
import * as pki from 'pkijs';
import { digestOf, DIGESTS } from './algorithms';
import { buildChain, type Certificate, hasWeakKey, type Signer, type Timestamp } from './certificate';
import {
  certificatesIn,
  decode,
  extensionOf,
  isWeak,
  parseCertificate,
  type ParsedCertificate,
  pssParameters,
  stampsTime,
} from './x509';

const CONTENT_TYPE = '1.2.840.113549.1.9.3';
const MESSAGE_DIGEST = '1.2.840.113549.1.9.4';
const SUBJECT_KEY_IDENTIFIER = '2.5.29.14';
const TIMESTAMP_TOKEN = '1.2.840.113549.1.9.16.2.14';
const TIMESTAMP_INFO = '1.2.840.113549.1.9.16.1.4';
const MAX_CERTIFICATES = 32;
const MAX_SIGNATURES = 4;

function isSignerOf({ sid }: pki.SignerInfo, { fields }: ParsedCertificate): boolean {
  if (sid instanceof pki.IssuerAndSerialNumber) {
    return sid.serialNumber.isEqual(fields.serialNumber) && sid.issuer.isEqual(fields.issuer);
  }
  const identifier = extensionOf(fields, SUBJECT_KEY_IDENTIFIER);
  if (!(sid instanceof asn1.Primitive && identifier instanceof asn1.OctetString)) return false;
  return Buffer.from(identifier.valueBlock.valueHexView).equals(sid.valueBlock.valueHexView);
}

function attributeOf({ attributes }: pki.SignedAndUnsignedAttributes, type: string): unknown {
  const values: unknown[] = attributes.filter((attribute) => attribute.type === type).flatMap((it) => it.values);
  return values.length === 1 ? values[0] : undefined;
}

interface Content {
  readonly type: string;
  readonly bytes: Uint8Array;
}

/** What the key signed: the content itself, or attributes that hold its digest. */
function signedBytes({ signedAttrs }: pki.SignerInfo, digest: string, content: Content): Uint8Array {
  if (!signedAttrs) return content.bytes;
  const type = attributeOf(signedAttrs, CONTENT_TYPE);
  if (!(type instanceof asn1.ObjectIdentifier) || type.getValue() !== content.type) {
    throw new Error('it signs another kind of content');
  }
  const claimed = attributeOf(signedAttrs, MESSAGE_DIGEST);
  if (
    !(claimed instanceof asn1.OctetString) ||
    !digestOf(digest, content.bytes).equals(claimed.valueBlock.valueHexView)
  ) {
    throw new Error('the signature file was changed after signing');
  }
  return new Uint8Array(signedAttrs.encodedValue);
}

function checkSignature(info: pki.SignerInfo, certificate: Certificate, digest: string, content: Content): void {
  const key = new X509Certificate(certificate.pem).publicKey;
  const pss = pssParameters(info.signatureAlgorithm);
  const options = pss ? { key, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: pss.saltLength } : { key };
  const hash = pss ? DIGESTS.get(pss.hashAlgorithm.algorithmId) : digest;
  const signed = signedBytes(info, digest, content);
  const signature = info.signature.valueBlock.valueHexView;
  if (!verify(key.asymmetricKeyType === 'ed25519' ? null : hash, signed, options, signature)) {
    throw new Error('the signature does not match');
  }
}

const signedDataOf = (root: asn1.AsnType): pki.SignedData =>
  new pki.SignedData({ schema: new pki.ContentInfo({ schema: root }).content });

interface Signature {
  readonly info: pki.SignerInfo;
  readonly own: ParsedCertificate;
  readonly chain: Certificate[];
}

/** One with a weak or unknown algorithm is left out, as the JDK leaves it out. */
function signaturesOver(content: Content, root: asn1.AsnType): Signature[] {
  const nodes = certificatesIn(root);
  if (nodes.length > MAX_CERTIFICATES) throw new Error(`it holds more than ${MAX_CERTIFICATES} certificates`);
  const certificates = nodes.map(parseCertificate);
  const { signerInfos } = signedDataOf(root);
  if (signerInfos.length > MAX_SIGNATURES) throw new Error(`it holds more than ${MAX_SIGNATURES} signatures`);

  const candidates = certificates.map(({ data }) => data);
  return signerInfos.flatMap((info) => {
    const own = certificates.find((candidate) => isSignerOf(info, candidate));
    if (!own) throw new Error("it lacks the signer's certificate");
    const digest = DIGESTS.get(info.digestAlgorithm.algorithmId);
    if (!digest || isWeak(info.signatureAlgorithm) || hasWeakKey(own.data)) return [];
    checkSignature(info, own.data, digest, content);
    return [{ info, own, chain: buildChain(own.data, candidates) }];
  });
}

function readTimestamp(token: asn1.AsnType, signature: Uint8Array): Timestamp | undefined {
  const { eContentType, eContent } = signedDataOf(token).encapContentInfo;
  if (eContentType !== TIMESTAMP_INFO || !eContent) return undefined;
  const bytes = new Uint8Array(eContent.getValue());
  const { messageImprint, genTime } = new pki.TSTInfo({ schema: decode(bytes) });
  const digest = DIGESTS.get(messageImprint.hashAlgorithm.algorithmId);
  if (!digest || !digestOf(digest, signature).equals(messageImprint.hashedMessage.valueBlock.valueHexView))
    return undefined;
  const authority = signaturesOver({ type: TIMESTAMP_INFO, bytes }, token).find(({ own }) => stampsTime(own.fields));
  return authority && { time: genTime.getTime(), chain: authority.chain };
}

/** The signer does not sign a timestamp, so one that does not hold says nothing against the bundle. It counts as none. */
function timestampOf({ unsignedAttrs, signature }: pki.SignerInfo): Timestamp | undefined {
  const token = unsignedAttrs && attributeOf(unsignedAttrs, TIMESTAMP_TOKEN);
  try {
    return token instanceof asn1.Sequence ? readTimestamp(token, signature.valueBlock.valueHexView) : undefined;
  } catch {
    return undefined;
  }
}

/** Each signature over `content`. Throws a plain Error if the block is malformed or a signature is wrong. */
export function verifyBlock(block: Uint8Array, content: Uint8Array): Omit<Signer, 'name'>[] {
  return signaturesOver({ type: pki.ContentInfo.DATA, bytes: content }, decode(block)).map(({ info, chain }) => {
    const timestamp = timestampOf(info);
    return timestamp ? { chain, timestamp } : { chain };
  });
}
