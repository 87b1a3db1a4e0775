// Reads and writes policies, and reads a bundle's local permissions (Core 50.11).
import { distance } from 'fastest-levenshtein';
import {
  type ConditionalPermissionInfo,
  createPermission,
  IllegalArgumentException,
  PERMISSION_TYPES,
  type PermissionInfo,
  UnresolvedPermission,
} from '../../../api';
import type { FilterNode } from '../../../api/filter-syntax';
import { shown } from '../../../api/permissions/arguments';
import { scanRow } from '../../../api/permissions/conditional-permission-info';
import { quote } from '../../../api/permissions/encoding';
import { scanPermission } from '../../../api/permissions/infos';
import { isFilter, readFilter } from '../../../api/permissions/names';
import { decodeText, refuseOtherCodePages } from '../text';
import { FileScanner, PolicySyntaxError } from './policy-scanner';

export { PolicySyntaxError };

export const LOCAL_PERMISSIONS_PATH = 'OSGI-INF/permissions.perm';
/** Room for some ten thousand permissions. */
export const MAX_POLICY_BYTES = 1024 * 1024;
/** A file that is no permissions file at all would otherwise give a warning for each of its lines. */
const MAX_WARNINGS = 100;
const MAX_INVALID_LINES = 1000;

export interface FileWarning {
  readonly line: number;
  readonly message: string;
}

function open(source: Uint8Array | string): FileScanner {
  if ((typeof source === 'string' ? Buffer.byteLength(source) : source.length) > MAX_POLICY_BYTES) {
    throw new IllegalArgumentException(`The file of permissions is larger than ${MAX_POLICY_BYTES >> 20} MB.`, {
      remedy: 'Check that it is the right file, or shorten it with wildcards.',
    });
  }
  return new FileScanner(typeof source === 'string' ? source : decodeText(source));
}

const TYPES_BY_SIMPLE_NAME = new Map(
  PERMISSION_TYPES.map(({ shortName, type }) => [`${shortName}Permission`.toLowerCase(), type]),
);

/** Unknown types are common and harmless, unless one was meant to be a known type. */
function doubtAboutType(type: string): string | undefined {
  const simple = type.slice(type.lastIndexOf('.') + 1).toLowerCase();
  const isNear = (known: string): boolean => Math.abs(known.length - type.length) <= 2 && distance(type, known) <= 2;
  const meant = TYPES_BY_SIMPLE_NAME.get(simple) ?? PERMISSION_TYPES.find((known) => isNear(known.type))?.type;
  if (meant) return `The type ${shown(type)} is unknown, so it has no effect. Did you mean ${meant}?`;
  if (/^[\p{L}\p{N}_$.]+$/u.test(type)) return undefined;
  return `${shown(type)} is not a class name, so it has no effect. Put a space between the type and its name.`;
}

function hasBareStarInSigner(node: FilterNode): boolean {
  if ('operands' in node) return node.operands.some(hasBareStarInSigner);
  return node.op === '!' ? hasBareStarInSigner(node.operand) : node.op === 'substring' && node.attribute === 'signer';
}

/** Why a permission that parses will not do what its author meant, if there is such a reason. */
export function doubtAbout(info: PermissionInfo): string | undefined {
  try {
    if (createPermission(info) instanceof UnresolvedPermission) return doubtAboutType(info.type);
    const name = info.name ?? '';
    const signed = /\.(Admin|Adapt|Package|Service|Capability|DeploymentAdmin)Permission$/.test(info.type);
    if (!signed || !isFilter(name) || !hasBareStarInSigner(readFilter(name))) return undefined;
    return 'This filter matches no signer. Write each * in the value of signer as \\\\*.';
  } catch (error) {
    if (!(error instanceof IllegalArgumentException)) throw error;
    return `This ${info.type} is kept, but has no effect. ${error.message} ${error.remedy}`;
  }
}

class Warnings {
  readonly list: FileWarning[] = [];

  check(line: number, info: PermissionInfo): void {
    if (this.list.length <= MAX_WARNINGS) this.add(line, doubtAbout(info));
  }

  add(line: number, message: string | undefined): void {
    if (message === undefined || this.list.length > MAX_WARNINGS) return;
    const last = this.list.length === MAX_WARNINGS;
    this.list.push({ line, message: last ? 'There are more problems from here on, which are not listed.' : message });
  }
}

/** Reads a whole policy, or throws PolicySyntaxError: a table with a row left out could allow too much. */
export function readPolicy(source: Uint8Array | string): {
  rows: ConditionalPermissionInfo[];
  warnings: FileWarning[];
} {
  const scanner = open(source);
  // A misread name would make a row that denies match nothing.
  if (typeof source !== 'string') refuseOtherCodePages(source);
  const rows: ConditionalPermissionInfo[] = [];
  const warnings = new Warnings();
  const readPermission = (): PermissionInfo => {
    const { line } = scanner;
    const info = scanPermission(scanner);
    warnings.check(line, info);
    return info;
  };
  if (scanner.hasEntry() && scanner.next === '(') {
    scanner.fail(
      "a permission stands outside any row, as in a bundle's permissions.perm",
      `Such a file belongs in the bundle, as ${LOCAL_PERMISSIONS_PATH}. In a policy, put allow { } around permissions.`,
    );
  }
  while (scanner.hasEntry()) rows.push(scanRow(scanner, readPermission));
  scanner.requireClosedComments();
  if (rows.length === 0) warnings.add(1, 'The policy has no rows. An empty table restricts nothing.');
  return { rows, warnings: warnings.list };
}

/** Each row is a block, with a line for each condition and permission. */
export function writePolicy(rows: readonly ConditionalPermissionInfo[]): string {
  const blocks = rows.map(({ decision, conditions, permissions, name }) => {
    const body = [...conditions, ...permissions].map((item) => `  ${item}\n`).join('');
    return `${decision} {\n${body}}${name === undefined ? '' : ` ${quote(name)}`}\n`;
  });
  return blocks.join('\n');
}

/** A line holds one permission and no comment, as the specification has it, so it grants no more than elsewhere. */
function scanLine(scanner: FileScanner): PermissionInfo {
  const { line } = scanner;
  const info = scanPermission(scanner);
  if (scanner.line !== line) scanner.fail('the permission goes on to another line', 'Write it on one line.');
  for (scanner.skipSpace(); scanner.next === ';'; scanner.skipSpace()) scanner.at++;
  if (scanner.next !== '' && scanner.line === line) {
    scanner.unexpected('the end of the line', 'Give each permission and each comment a line of its own.');
  }
  return info;
}

/** Reads `permissions.perm`. An invalid line grants nothing. Throws only if the file is too large. */
export function readLocalPermissions(bytes: Uint8Array): { permissions: PermissionInfo[]; warnings: FileWarning[] } {
  const scanner = open(bytes);
  const permissions: PermissionInfo[] = [];
  const warnings = new Warnings();
  let invalid = 0;
  while (scanner.hasEntry()) {
    const { at, line } = scanner;
    try {
      const info = scanLine(scanner);
      permissions.push(info);
      warnings.check(line, info);
    } catch (error) {
      if (!(error instanceof PolicySyntaxError)) throw error;
      warnings.add(line, `This line grants nothing: ${error.problem}. ${error.remedy}`);
      if (++invalid === MAX_INVALID_LINES) {
        warnings.list.push({
          line,
          message: `${invalid} lines are invalid, so the rest is not read and grants nothing.`,
        });
        break;
      }
      scanner.at = at;
      scanner.skipLine();
    }
  }
  if (scanner.openComment)
    warnings.add(scanner.openComment, 'A comment is never closed, so nothing below it counts. Close it with */.');
  return { permissions, warnings: warnings.list };
}
