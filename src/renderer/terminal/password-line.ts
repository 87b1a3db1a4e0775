/** Without a user, it is the operator's own password. */
export interface PasswordLine {
  user?: string;
}

const USER_PASSWD = /^user\s+passwd\s+(?:"([^"]+)"|'([^']+)'|(?!-)((?:\\["' ]|\\(?!["' ])|[^\s"'\\])+))$/;

/** Recognises `passwd` and `user passwd USER`, with no password after them. */
export function passwordLine(line: string): PasswordLine | undefined {
  if (line.trim() === 'passwd') return {};
  const [found, double, single, bare] = USER_PASSWD.exec(line.trim()) ?? [];
  return found ? { user: double ?? single ?? bare?.replace(/\\(["' ])/g, '$1') } : undefined;
}
