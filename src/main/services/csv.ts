/** Where a cell may begin for a spreadsheet, which in some locales splits at semicolons or tabs, and a formula follows. */
const BEFORE_FORMULA = /(?<=^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

/** A value as a cell of CSV that a spreadsheet shows, and never runs. */
export function csvCell(value: string | number | boolean | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const inert = value.replace(BEFORE_FORMULA, "'");
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
