// Configuration files, for import and export and for deployment packages.
import { IllegalArgumentException } from '../../../api';
import { messageOf, remedyOf } from '../../../api/errors';
import { parseProperties } from '../../kernel/properties-file';
import { decodeText, refuseOtherCodePages } from '../../kernel/text';
import type { Draft } from '../../services/config/editing';
import { LOCATION_KEY, readConfigurator, writeConfigurator } from './configurator';

export const MAX_FILE_BYTES = 5_000_000;
const PROPERTIES_FILE = /(?:^|[/\\])([^/\\]+)\.(cfg|properties)$/i;

export function assertFileSize(name: string, size: number): void {
  if (size <= MAX_FILE_BYTES) return;
  throw new IllegalArgumentException(`${name} is larger than ${MAX_FILE_BYTES / 1e6} MB.`, {
    remedy: 'Split it into several files.',
  });
}

/** The file's name is the PID, unless it has a `service.pid`. Every value is a string. */
function readProperties(name: string, bytes: Uint8Array): Draft {
  const given = [...parseProperties(bytes)].map(([key, text]) => ({ key, type: 'string' as const, text }));
  // Such as a failed export leaves. Importing it would wipe a configuration.
  if (given.length === 0)
    throw new IllegalArgumentException('It sets nothing.', { remedy: 'Write lines like speed = 3.' });
  const [pid, properties] = takeText(given, 'service.pid');
  if (pid !== undefined && /^["']|\s[#;]/.test(pid)) {
    throw new IllegalArgumentException(`Its service.pid is ${pid}.`, {
      remedy: 'Remove the quotes or the comment: in this format they are part of the value.',
    });
  }
  return { pid: pid ?? name, properties };
}

/** The text of one property, in whatever case its key is written, and the other properties. */
function takeText(properties: Draft['properties'], key: string): [string | undefined, Draft['properties']] {
  const found = properties.find((each) => each.key.toLowerCase() === key.toLowerCase());
  if (Array.isArray(found?.text)) throw new IllegalArgumentException(`Its ${key} is a list.`, { remedy: 'Give one.' });
  return [found?.text, properties.filter((each) => each !== found)];
}

function withLocation({ pid, properties: given }: Draft): Draft {
  const [location, properties] = takeText(given, LOCATION_KEY);
  return { pid, location, properties };
}

function read(name: string, bytes: Uint8Array): Draft[] {
  const text = decodeText(bytes);
  if (text.includes('\0')) throw new IllegalArgumentException('It is not text.', { remedy: 'Choose another file.' });
  refuseOtherCodePages(bytes);
  const pid = PROPERTIES_FILE.exec(name)?.[1];
  // Any text is a valid properties file, so this would otherwise import as nonsense.
  if (pid && /^\s*\{/.test(text))
    throw new IllegalArgumentException('It holds JSON.', { remedy: 'Give it a name that ends in .json.' });
  if (pid) return [readProperties(pid, bytes)];
  if (/\.jsonc?$/i.test(name) || /^\s*[{/]/.test(text)) return readConfigurator(text);
  throw new IllegalArgumentException('Its format is not known.', { remedy: 'Use a .json, .cfg or .properties file.' });
}

/** `name` tells the format. Throws IllegalArgumentException, which names the file. */
export function readConfigurationFile(name: string, bytes: Uint8Array): Draft[] {
  assertFileSize(name, bytes.length);
  try {
    return read(name, bytes).map(withLocation);
  } catch (error) {
    throw new IllegalArgumentException(`Cannot read ${name}. ${messageOf(error)}`, { remedy: remedyOf(error) });
  }
}

/** In ASCII, which every reader of the format takes. */
function escape(text: string, special: RegExp): string {
  return text
    .replaceAll('\\', '\\\\')
    .replace(special, '\\$&')
    .replace(/[^ -~]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function writeProperties(drafts: readonly Draft[]): string {
  const [draft, other] = drafts;
  const unfit = draft?.properties.find(({ type, text }) => type !== 'string' || typeof text !== 'string');
  if (!draft || other || unfit) {
    const problem = unfit && !other ? `${unfit.key} is secret or not a string` : `there are ${drafts.length}`;
    throw new IllegalArgumentException(`This format holds one configuration of plain strings, but ${problem}.`, {
      remedy: 'Export to a .json file.',
    });
  }
  const pairs = [
    ['service.pid', draft.pid],
    ...(draft.location ? [[LOCATION_KEY, draft.location]] : []),
    ...draft.properties.map(({ key, text }) => [key, String(text)]),
  ];
  return pairs.map(([key = '', text = '']) => `${escape(key, /[ =:#!{]/g)} = ${escape(text, /^ | $/g)}\n`).join('');
}

/** The text of a file called `name`, which reads back as the same drafts. */
export function writeConfigurationFile(name: string, drafts: readonly Draft[]): string {
  return PROPERTIES_FILE.test(name) ? writeProperties(drafts) : writeConfigurator(drafts);
}
