import { DeploymentException } from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';

type CodeName<Key = keyof typeof DeploymentException> = Key extends `CODE_${infer Name}` ? Name : never;

export function refusal(code: CodeName, message: string, remedy?: string, cause?: unknown): DeploymentException {
  return new DeploymentException(DeploymentException[`CODE_${code}`], message, { remedy, cause });
}

/** Keeps a DeploymentException, and gives any other failure the code. */
export function asRefusal(error: unknown, code: CodeName = 'OTHER_ERROR'): DeploymentException {
  return error instanceof DeploymentException ? error : refusal(code, messageOf(error), remedyOf(error), error);
}

/** `BAD_HEADER` for 452. */
export function codeName({ code }: DeploymentException): string {
  const [key = 'CODE_OTHER_ERROR'] = Object.entries(DeploymentException).find(([, value]) => value === code) ?? [];
  return key.slice('CODE_'.length);
}

/** What even a forced uninstall gives way to. */
export const isInterruption = (error: unknown): boolean =>
  error instanceof DeploymentException &&
  (error.code === DeploymentException.CODE_CANCELLED || error.code === DeploymentException.CODE_TIMEOUT);
