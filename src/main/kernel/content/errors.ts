import { BundleException } from '../../../api';
import { inertError } from '../security/errors';

export function readError(problem: string, remedy: string, cause?: unknown): BundleException {
  return new BundleException('READ_ERROR', problem, { remedy, cause: inertError(cause) });
}

export function manifestError(problem: string, remedy: string): BundleException {
  return new BundleException('MANIFEST_ERROR', problem, { remedy });
}

export function damaged(problem: string, cause?: unknown): BundleException {
  return readError(problem, 'Download, copy or build the file again.', cause);
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Any failure as a BundleException. The file system's own messages are left out, since they hold host paths. */
export function asBundleException(error: unknown): BundleException {
  if (error instanceof BundleException) return error;
  const code = errorCode(error);
  if (code === 'ENOENT' || code === 'ENOTDIR') return readError('There is no such file or folder.', 'Check the path.');
  if (code === 'EACCES' || code === 'EPERM') {
    return readError('Permission to read it was denied.', 'Let the user who runs Mortise read it.');
  }
  const reason = code ?? (error instanceof Error ? error.message : 'unknown cause');
  return readError(`It cannot be read (${reason}).`, 'Check that it is complete and readable, and try again.', error);
}

/** Puts the file's name before a failure's message. */
export function inFile(name: string, error: unknown): BundleException {
  const { type, message, remedy, cause } = asBundleException(error);
  return new BundleException(type, `${name}: ${message}`, { remedy, cause });
}
