import { IllegalArgumentException, messageOf } from '../../../../api/errors';
import { decodeText } from '../../text';
import type { Certificate } from './certificate';

/** Several times the size of an operating system's whole trust store. */
export const MAX_CERTIFICATE_FILE_BYTES = 2 * 1024 * 1024;

const PEM = /-----BEGIN (?:X509 )?(?:CERTIFICATE|PKCS7)-----([^-]*)(-----END)?/g;
const remedy = 'Export the certificate as PEM or DER, for example with keytool -exportcert -rfc.';

function encodingsIn(bytes: Uint8Array): Uint8Array[] {
  // DER starts with a sequence whose length takes more than a byte, which no text does.
  if (bytes[0] === 0x30 && (bytes[1] ?? 0) >= 0x80) return [bytes];
  return Array.from(decodeText(bytes).matchAll(PEM), ([, base64 = '', end]) => {
    if (!end) throw new Error('a certificate has no END line');
    return Buffer.from(base64, 'base64');
  });
}

/** Reads every certificate in a PEM, DER or PKCS #7 file. Text around PEM blocks, and keys, are passed over. */
export async function readCertificates(bytes: Uint8Array): Promise<Certificate[]> {
  if (bytes.length > MAX_CERTIFICATE_FILE_BYTES) {
    const limit = MAX_CERTIFICATE_FILE_BYTES >> 20;
    throw new IllegalArgumentException(`The certificate file is larger than ${limit} MB.`, { remedy });
  }
  const { parseCertificates } = await import('./x509');
  let certificates: Certificate[];
  try {
    certificates = encodingsIn(bytes).flatMap((der) => parseCertificates(der));
  } catch (cause) {
    const message = `The file is damaged, or is not a certificate: ${messageOf(cause)}.`;
    throw new IllegalArgumentException(message, { remedy, cause });
  }
  if (certificates.length === 0) throw new IllegalArgumentException('The file holds no certificate.', { remedy });
  return certificates;
}
