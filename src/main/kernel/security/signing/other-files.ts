// Recognises the files that people take for a certificate. Loaded only when one is refused.
import * as pki from 'pkijs';
import { decodeText } from '../../text';

export interface OtherFile {
  /** Such as "a private key". */
  readonly what: string;
  readonly remedy: string;
}

const keystore = (format: string): OtherFile => ({
  what: `a ${format} keystore`,
  remedy:
    'Export the certificate with "keytool -exportcert -rfc -keystore FILE -alias NAME -file signer.pem", and trust ' +
    'signer.pem. "keytool -list -keystore FILE" shows the names.',
});
const PRIVATE_KEY: OtherFile = {
  what: 'a private key',
  remedy: 'Keep it secret. Trust the certificate that was issued for it, often a .crt, .cer or .pem file beside it.',
};
const PUBLIC_KEY: OtherFile = { what: 'a bare public key', remedy: 'Ask its owner for the certificate that holds it.' };
const REQUEST: OtherFile = {
  what: 'a certificate signing request',
  remedy: "Trust the certificate that the authority issues for it, or the authority's own.",
};
const REVOCATIONS: OtherFile = {
  what: 'a revocation list',
  remedy: 'Mortise reads no such list. To end the trust in a certificate, remove it.',
};
const ARCHIVE: OtherFile = {
  what: 'a JAR or ZIP archive',
  remedy:
    'If it is signed, "keytool -printcert -rfc -jarfile FILE > signer.pem" exports its certificates. Check their ' +
    'fingerprints with the publisher before you trust them.',
};

const BY_MAGIC = new Map([
  ['feedfeed', keystore('JKS')],
  ['cececece', keystore('JCEKS')],
  ['504b0304', ARCHIVE],
]);

const BY_LABEL: [RegExp, OtherFile][] = [
  [/BEGIN [A-Z\d ]*CERTIFICATE REQUEST/, REQUEST],
  [/BEGIN [A-Z\d ]*PRIVATE KEY/, PRIVATE_KEY],
  [/BEGIN [A-Z\d ]*PUBLIC KEY/, PUBLIC_KEY],
  [/BEGIN X509 CRL/, REVOCATIONS],
];

const BY_STRUCTURE: [{ fromBER(bytes: Uint8Array<ArrayBuffer>): unknown }, OtherFile][] = [
  [pki.PFX, keystore('PKCS #12')],
  [pki.CertificationRequest, REQUEST],
  [pki.CertificateRevocationList, REVOCATIONS],
  [pki.PrivateKeyInfo, PRIVATE_KEY],
  [pki.PKCS8ShroudedKeyBag, PRIVATE_KEY],
  [pki.RSAPrivateKey, PRIVATE_KEY],
  [pki.ECPrivateKey, PRIVATE_KEY],
  [pki.PublicKeyInfo, PUBLIC_KEY],
];

function succeeds(read: () => unknown): boolean {
  try {
    return Boolean(read());
  } catch {
    return false;
  }
}

export function recognise(bytes: Uint8Array): OtherFile | undefined {
  return (
    BY_MAGIC.get(Buffer.from(bytes.subarray(0, 4)).toString('hex')) ??
    BY_STRUCTURE.find(([type]) => bytes[0] === 0x30 && succeeds(() => type.fromBER(new Uint8Array(bytes))))?.[1] ??
    BY_LABEL.find(([label]) => succeeds(() => label.test(decodeText(bytes))))?.[1]
  );
}
