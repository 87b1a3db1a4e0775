import type { Headers } from '../../../api';
import type { BundleContent } from './artifact';

type Listing = Pick<BundleContent, 'has'> & Partial<Pick<BundleContent, 'paths'>>;

const SCRIPT = /\.[cm]?[jt]s$/;
const CLASS_NAME = /^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}_$][\p{L}\p{N}_$]*)+$/u;
const JAVA_HEADERS = [
  'Bundle-RequiredExecutionEnvironment',
  'Bundle-ClassPath',
  'Bnd-LastModified',
  'Build-Jdk',
  'Build-Jdk-Spec',
  'Class-Path',
  'Automatic-Module-Name',
  'Ant-Version',
];

/** Whether Bundle-Activator names a Java class. The class itself may be absent: imported, or of a bare manifest. */
export function hasJavaActivator(headers: Headers, content: Listing): boolean {
  const activator = headers.get('Bundle-Activator')?.trim();
  if (!activator || SCRIPT.test(activator)) return false;
  const path = activator.replaceAll('.', '/');
  const isScript = [activator, path].some((stem) => ['.js', '.mjs', '.cjs'].some((end) => content.has(stem + end)));
  return !isScript && (CLASS_NAME.test(activator) || content.has(`${path}.class`));
}

/** Judges by the activator, else by the files, else by headers that only Java's tools write. */
export function isJavaBundle(headers: Headers, content: Listing): boolean {
  if (headers.get('Bundle-Activator')) return hasJavaActivator(headers, content);
  const paths = content.paths?.() ?? [];
  if (paths.some((path) => path.endsWith('.class'))) return true;
  if (paths.some((path) => SCRIPT.test(path))) return false;
  return (
    JAVA_HEADERS.some((name) => headers.get(name) !== undefined) ||
    /osgi\.ee=Java/.test(headers.get('Require-Capability') ?? '')
  );
}
