import { release } from 'node:os';
import { quote } from './clauses';
import { ECLIPSE_PLATFORM } from './environment';

export type LaunchProperties = Readonly<Record<string, string>>;

/** One thing under all the names that manifests give it. OSGi's own name comes first. */
interface Known {
  readonly node: string;
  readonly eclipse: string;
  readonly names: readonly string[];
}

const SYSTEMS: readonly Known[] = [
  { node: 'linux', eclipse: 'linux', names: ['Linux'] },
  { node: 'darwin', eclipse: 'macosx', names: ['MacOSX', 'Mac OS X'] },
  { node: 'win32', eclipse: 'win32', names: ['Windows10', 'Windows 10', 'Win10', 'Win32'] },
  { node: 'freebsd', eclipse: 'freebsd', names: ['FreeBSD'] },
  { node: 'openbsd', eclipse: 'openbsd', names: ['OpenBSD'] },
  { node: 'sunos', eclipse: 'solaris', names: ['Solaris', 'SunOS'] },
  { node: 'aix', eclipse: 'aix', names: ['AIX'] },
];

const PROCESSORS: readonly Known[] = [
  { node: 'x64', eclipse: 'x86_64', names: ['x86-64', 'amd64', 'em64t', 'x86_64'] },
  { node: 'ia32', eclipse: 'x86', names: ['x86', 'pentium', 'i386', 'i486', 'i586', 'i686'] },
  { node: 'arm64', eclipse: 'aarch64', names: ['aarch64', 'arm64'] },
  { node: 'arm', eclipse: 'arm', names: ['ARM'] },
  { node: 'ppc64', eclipse: 'ppc64le', names: ['PowerPC-64-LE', 'ppc64le'] },
  { node: 'loong64', eclipse: 'loongarch64', names: ['loongarch64'] },
];

const WINDOW_SYSTEMS: LaunchProperties = { macosx: 'cocoa', win32: 'win32' };

function lookUp(table: readonly Known[], name: string): Known {
  const lower = name.toLowerCase();
  const found = table.find(({ node, names }) => node === lower || names.some((own) => own.toLowerCase() === lower));
  return (
    found ?? { node: name, eclipse: table === SYSTEMS && lower.startsWith('win') ? 'win32' : lower, names: [name] }
  );
}

/** Read from the environment, because a first call of Intl costs more than a whole resolve. */
function localeOfMachine(): string {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  return /^[a-z]{2,3}(_[A-Z]{2})?(?![a-z])/.exec(LC_ALL || LC_MESSAGES || LANG || '')?.[0] ?? 'en';
}

/** The launch properties that describe the machine (Core 4.2.2), and Eclipse's. Those in `properties` win. */
export function platformProperties(properties: LaunchProperties): Record<string, string> {
  const system = lookUp(SYSTEMS, properties['org.osgi.framework.os.name'] ?? process.platform);
  const processor = lookUp(PROCESSORS, properties['org.osgi.framework.processor'] ?? process.arch);
  const locale = properties['org.osgi.framework.language'] ?? localeOfMachine();
  return {
    'org.osgi.framework.os.name': system.names[0] ?? '',
    'org.osgi.framework.os.version': numbersOf(release()),
    'org.osgi.framework.processor': processor.names[0] ?? '',
    'org.osgi.framework.language': locale.replace(/_.*/, ''),
    'osgi.os': system.eclipse,
    'osgi.ws': WINDOW_SYSTEMS[system.eclipse] ?? 'gtk',
    'osgi.arch': processor.eclipse,
    'osgi.nl': locale,
    ...properties,
  };
}

function numbersOf(version: string): string {
  return /^\d{1,9}(\.\d{1,9}){0,2}/.exec(version)?.[0] ?? '0';
}

const attributesOf = (entries: [string, string][]): string[] =>
  entries.map(([name, value]) => `${quote(name)}=${quote(value)}`);

function aliasesOf(table: readonly Known[], name = ''): string {
  const { names } = lookUp(table, name);
  const family = table === SYSTEMS && /^win(dows)?\s?(?!ce)/i.test(name) ? ['Win32'] : [];
  return `"${[...new Set([...names, ...family])].map((alias) => alias.replace(/[",\\]/g, '\\$&')).join(',')}"`;
}

/** The clause that Bundle-NativeCode is matched against. A selection filter sees every launch property (Core 8.7). */
export function nativeCapability(properties: LaunchProperties): string {
  const all = platformProperties(properties);
  return [
    'osgi.native',
    `osgi.native.osname:List<String>=${aliasesOf(SYSTEMS, all['org.osgi.framework.os.name'])}`,
    `osgi.native.processor:List<String>=${aliasesOf(PROCESSORS, all['org.osgi.framework.processor'])}`,
    `osgi.native.osversion:Version=${numbersOf(all['org.osgi.framework.os.version'] ?? '')}`,
    `osgi.native.language=${quote(all['org.osgi.framework.language'] ?? '')}`,
    ...attributesOf(
      Object.entries(all).filter(([name]) => !/^(osgi\.native|org\.osgi\.framework\.system\.|$)/.test(name)),
    ),
  ].join(';');
}

/** The clause that Eclipse-PlatformFilter is matched against. */
export function eclipsePlatformCapability(properties: LaunchProperties): string {
  const entries = Object.entries(platformProperties(properties));
  return [ECLIPSE_PLATFORM, ...attributesOf(entries.filter(([name]) => /^osgi\.(os|ws|arch|nl)$/.test(name)))].join(
    ';',
  );
}
