import { UnsupportedOperationException } from '../errors';
import { sealClass } from '../seal';
import { copyList, optionalString, refuse, requireFinal, requireObject, requireString, shown } from './arguments';
import { quote, Scanner } from './encoding';
import {
  type ConditionInfo,
  copyConditionInfo,
  copyPermissionInfo,
  type PermissionInfo,
  scanCondition,
  scanPermission,
} from './infos';

export type AccessDecision = 'allow' | 'deny';

export interface ConditionalPermissionFields {
  /** `allow` or `deny`, in any case. */
  readonly decision: string;
  readonly conditions?: readonly ConditionInfo[];
  readonly permissions: readonly PermissionInfo[];
  readonly name?: string;
}

const ROW_FORM =
  'Write a row as allow { [condition "argument"] (permission "name" "actions") } "row name", or with deny.';

/** A row of the policy table (Core 50.4). */
export class ConditionalPermissionInfo {
  readonly decision: AccessDecision;
  readonly conditions: readonly ConditionInfo[];
  readonly permissions: readonly PermissionInfo[];
  readonly name: string | undefined;
  readonly #remove: (() => void) | undefined;

  /** `remove` is what `delete` does, for a row that a table hands out. */
  constructor(fields: ConditionalPermissionFields, remove?: () => void) {
    requireFinal(new.target, ConditionalPermissionInfo);
    const { decision, conditions = [], permissions, name } = requireObject(fields, 'The content of the row');
    const lower = requireString(decision, 'The decision').toLowerCase();
    if (lower !== 'allow' && lower !== 'deny') refuse(`${shown(lower)} is not a decision.`, 'Use allow or deny.');
    this.decision = lower;
    this.conditions = copyList(conditions, 'The conditions', copyConditionInfo);
    this.permissions = copyList(permissions, 'The permissions', copyPermissionInfo);
    if (this.permissions.length === 0) refuse('A row needs at least one permission.', ROW_FORM);
    this.name = optionalString(name, 'The name');
    this.#remove = remove;
    Object.freeze(this);
  }

  static parse(encoded: string): ConditionalPermissionInfo {
    return new Scanner(encoded).whole(scanRow);
  }

  /** Deprecated in OSGi, and only for the rows that its deprecated methods return. */
  delete(): void {
    const remove = this.#remove;
    if (remove) return remove();
    throw new UnsupportedOperationException('This row cannot delete itself.', {
      remedy: 'Remove it from the rows of an update, and commit that.',
    });
  }

  equals(other: unknown): boolean {
    return other instanceof ConditionalPermissionInfo && other.toString() === this.toString();
  }

  /** The encoded form. */
  toString(): string {
    const name = this.name === undefined ? '' : ` ${quote(this.name)}`;
    return `${this.decision} { ${[...this.conditions, ...this.permissions].join(' ')} }${name}`;
  }

  toJSON(): string {
    return this.toString();
  }
}
sealClass(ConditionalPermissionInfo);

/** Equinox skips stray text between the braces. That would hide a mistyped condition, so it is refused here. */
export function scanRow(scanner: Scanner, readPermission = scanPermission): ConditionalPermissionInfo {
  scanner.skipGap();
  const decision = /^(allow|deny)/i.exec(scanner.text.slice(scanner.at, scanner.at + 5))?.[0];
  if (decision === undefined) scanner.unexpected('allow or deny', ROW_FORM);
  scanner.at += decision.length;
  scanner.skipGap();
  scanner.expect('{', ROW_FORM);

  const conditions: ConditionInfo[] = [];
  const permissions: PermissionInfo[] = [];
  for (let next = scanner.skipGap(); next !== '}'; next = scanner.skipGap()) {
    if (next === '[') conditions.push(scanCondition(scanner));
    else if (next === '(') permissions.push(readPermission(scanner));
    else if (next === ',' || next === ';') scanner.at++;
    else scanner.unexpected('[, ( or }', ROW_FORM);
  }
  if (permissions.length === 0) scanner.fail('the row has no permission', ROW_FORM);
  scanner.at++;
  const name = scanner.skipGap() === '"' ? scanner.quoted() : undefined;
  return new ConditionalPermissionInfo({ decision, conditions, permissions, name });
}
