const LIST_HEADERS = /(-Package|-Capability|-Service|-Bundle|-ClassPath|-NativeCode|-Component)$/i;

/** For display only: the clauses of a list header, each with its comma. Commas in quotes do not divide. */
export function splitClauses(name: string, value: string): string[] {
  if (!LIST_HEADERS.test(name)) return [value];
  const clauses: string[] = [];
  let start = 0;
  let quoted = false;
  for (let at = 0; at < value.length; at++) {
    if (quoted && value[at] === '\\') at++;
    else if (value[at] === '"') quoted = !quoted;
    else if (value[at] === ',' && !quoted) clauses.push(value.slice(start, (start = at + 1)));
  }
  return [...clauses, value.slice(start)].map((clause) => clause.trim());
}
