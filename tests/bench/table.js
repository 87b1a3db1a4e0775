/**
 * One line of a suite's table.
 * @typedef {object} Row
 * @property {string} work
 * @property {string} unit
 * @property {number} [ours] Absent if Mortise gave no answer.
 * @property {{ name: string, value?: number, atLeast?: number, note?: string }} [peer] `atLeast` is its time limit, if it ran out.
 * @property {{ ratio: number } | { value: number }} [target] The most that ours may be, relative to the peer's or outright.
 * @property {string} [fault] Why ours misses the target whatever its figure.
 */

const referenceOf = (peer) => peer?.value ?? peer?.atLeast;

/** @param {Row} row */
export function verdictOf({ ours, peer, target, fault }) {
  if (!target) return '';
  if (fault || ours === undefined) return 'MISSED';
  const limit = target.value ?? target.ratio * referenceOf(peer);
  if (ours <= limit) return 'met';
  return target.value === undefined && peer?.value === undefined ? 'not measured' : 'MISSED';
}

const round = (value) => String(value >= 100 ? Math.round(value) : Number(value.toPrecision(value >= 1 ? 3 : 2)));

function cellsOf(row) {
  const { work, unit, ours, peer, target, fault } = row;
  const figure = (value) => (value === undefined ? '-' : `${round(value)} ${unit}`);
  const reference = referenceOf(peer);
  const ranOut = peer?.atLeast !== undefined;
  return [
    work,
    figure(ours),
    peer?.name ?? '',
    peer ? `${ranOut ? '> ' : ''}${figure(reference)}` : '',
    ours === undefined || !reference ? '' : `${ranOut ? '< ' : ''}${round(ours / reference)}`,
    target ? `≤ ${target.ratio ?? figure(target.value)}` : '',
    [verdictOf(row), fault, peer?.note].filter(Boolean).join('; '),
  ];
}

/** @param {Row[]} rows */
export function formatTable(rows) {
  const head = ['work', 'Mortise', 'against', 'theirs', 'ratio', 'target', ''];
  const lines = [head, ...rows.map(cellsOf)];
  const widths = head.map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const pad = (cell, column) => cell[[1, 3, 4].includes(column) ? 'padStart' : 'padEnd'](widths[column]);
  return lines.map((cells) => cells.map(pad).join('  ').trimEnd()).join('\n');
}
