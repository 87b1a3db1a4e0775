export type { Certificate, Signer } from './certificate';
export { MAX_CERTIFICATE_FILE_BYTES, readCertificates } from './read-certificates';
export { isTrusted, trustedChain, trustedNames } from './trust';
export { verifySignatures } from './verify';
