export { type Certificate, publicPartOf, type Signer } from './certificate';
export { MAX_CERTIFICATE_FILE_BYTES, readCertificates } from './read-certificates';
export { isTrusted, signingTime, trustedChain, trustedNames } from './trust';
export { hasSignatures, verifySignatures, whyUnsigned } from './verify';
