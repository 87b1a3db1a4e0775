import { sealClass } from '../seal';
import { copyStrings, optionalString, refuse, requireFinal, requireObject } from './arguments';
import { quote, requireType, Scanner } from './encoding';

const PERMISSION_FORM = 'Write a permission as (type), (type "name") or (type "name" "actions"), with straight quotes.';
const CONDITION_FORM = 'Write a condition as [type "argument" "argument"], with straight quotes.';

/** A permission as policies store it: a type, and the arguments for that type. */
export class PermissionInfo {
  readonly type: string;
  readonly name: string | undefined;
  readonly actions: string | undefined;

  constructor(type: string, name?: string, actions?: string) {
    requireFinal(new.target, PermissionInfo);
    this.type = requireType(type, ')');
    this.name = optionalString(name, 'The name');
    this.actions = optionalString(actions, 'The list of actions');
    if (this.name === undefined && this.actions !== undefined) {
      refuse('A permission with actions needs a name.', 'Give a name, such as "*".');
    }
    Object.freeze(this);
  }

  static parse(encoded: string): PermissionInfo {
    return new Scanner(encoded).whole(scanPermission);
  }

  equals(other: unknown): boolean {
    return other instanceof PermissionInfo && other.toString() === this.toString();
  }

  /** The encoded form. */
  toString(): string {
    const strings = [this.name, this.actions].filter((text) => text !== undefined);
    return `(${[this.type, ...strings.map(quote)].join(' ')})`;
  }

  toJSON(): string {
    return this.toString();
  }
}
sealClass(PermissionInfo);

/** A condition as policies store it: a type, and the arguments for that type. */
export class ConditionInfo {
  readonly type: string;
  readonly args: readonly string[];

  constructor(type: string, args: readonly string[] = []) {
    requireFinal(new.target, ConditionInfo);
    this.type = requireType(type, ']');
    this.args = copyStrings(args, 'The arguments');
    Object.freeze(this);
  }

  static parse(encoded: string): ConditionInfo {
    return new Scanner(encoded).whole(scanCondition);
  }

  equals(other: unknown): boolean {
    return other instanceof ConditionInfo && other.toString() === this.toString();
  }

  /** The encoded form. */
  toString(): string {
    return `[${[this.type, ...this.args.map(quote)].join(' ')}]`;
  }

  toJSON(): string {
    return this.toString();
  }
}
sealClass(ConditionInfo);

/** A true PermissionInfo with the same fields. An object that only poses as one could change later. */
export function copyPermissionInfo(info: PermissionInfo): PermissionInfo {
  const { type, name, actions } = requireObject(info, 'A PermissionInfo');
  return new PermissionInfo(type, name, actions);
}

export function copyConditionInfo(info: ConditionInfo): ConditionInfo {
  const { type, args } = requireObject(info, 'A ConditionInfo');
  return new ConditionInfo(type, args);
}

export function scanPermission(scanner: Scanner): PermissionInfo {
  scanner.expect('(', PERMISSION_FORM);
  const type = scanner.type(')', PERMISSION_FORM);
  const strings: string[] = [];
  while (strings.length < 2 && scanner.skipSpace() && scanner.next === '"') strings.push(scanner.quoted());
  scanner.expect(')', PERMISSION_FORM);
  return new PermissionInfo(type, ...strings);
}

export function scanCondition(scanner: Scanner): ConditionInfo {
  scanner.expect('[', CONDITION_FORM);
  const type = scanner.type(']', CONDITION_FORM);
  const args: string[] = [];
  for (scanner.skipSpace(); scanner.next === '"'; scanner.skipSpace()) args.push(scanner.quoted());
  scanner.expect(']', CONDITION_FORM);
  return new ConditionInfo(type, args);
}
