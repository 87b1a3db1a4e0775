import { IllegalArgumentException } from '../../../../api/errors';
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
    if (!end) throw new IllegalArgumentException('The file is damaged: a certificate has no END line.', { remedy });
    return Buffer.from(base64, 'base64');
  });
}

/** Says what the file is instead, if that can be told. */
async function refusal(bytes: Uint8Array, problem: string): Promise<IllegalArgumentException> {
  const other = (await import('./other-files')).recognise(bytes.subarray(0, MAX_CERTIFICATE_FILE_BYTES));
  const message = other ? `The file is ${other.what}, not a certificate.` : problem;
  return new IllegalArgumentException(message, { remedy: other?.remedy ?? remedy });
}

/** Reads every certificate in a PEM, DER or PKCS #7 file. Text around PEM blocks, and keys, are passed over. */
export async function readCertificates(bytes: Uint8Array): Promise<Certificate[]> {
  if (bytes.length > MAX_CERTIFICATE_FILE_BYTES)
    throw await refusal(bytes, `The certificate file is larger than ${MAX_CERTIFICATE_FILE_BYTES >> 20} MB.`);
  const { parseCertificates } = await import('./x509');
  let certificates: Certificate[];
  try {
    certificates = encodingsIn(bytes).flatMap((der) => parseCertificates(der));
  } catch (error) {
    if (error instanceof IllegalArgumentException) throw error;
    // The parser's own words would mean nothing to an operator.
    throw await refusal(bytes, 'The file is damaged, or is not a certificate.');
  }
  if (certificates.length === 0) throw await refusal(bytes, 'The file holds no certificate.');
  return certificates;
}
