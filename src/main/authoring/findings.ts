import { relative, resolve } from 'node:path';
import { MortiseError } from '../../api';

/** A place in the author's own files. Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Finding extends Position {
  readonly message: string;
}

/** In the form that editors and terminals link, with a path from the current folder. */
export function findingText(
  folder: string,
  { file, line, column, message }: Finding,
  severity: 'warning' | 'error',
): string {
  return `${[relative('.', resolve(folder, file)), line, column].filter((part) => part !== undefined).join(':')}: ${severity}: ${message}`;
}

export function sorted(findings: readonly Finding[]): Finding[] {
  const distinct = new Map(findings.map((finding) => [findingText('.', finding, 'error'), finding]));
  return [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file, 'en') || (a.line ?? 0) - (b.line ?? 0));
}

export function buildError(folder: string, errors: readonly Finding[]): MortiseError {
  const lines = sorted(errors).map((error) => findingText(folder, error, 'error'));
  return new MortiseError(['The bundle was not built.', ...lines].join('\n'));
}
