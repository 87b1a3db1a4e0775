/** None of them looks like an alert. */
const COLORS = ['series-1', 'series-3', 'stroke', 'series-4', 'series-2', 'series-6'];

function hashOf(text: string): number {
  let hash = 0;
  for (const character of text) hash = (hash * 31 + character.charCodeAt(0)) % 1_000_003;
  return hash;
}

/** A state's colour follows from its name, so that it stays as time passes. One that is taken gives way to the next. */
export function stateColors(spans: readonly { value: string | boolean }[]): (state: string | boolean) => string {
  const slots = new Map<string, number>();
  for (const state of [...new Set(spans.map(({ value }) => String(value)))].sort()) {
    let slot = hashOf(state) % COLORS.length;
    while (slots.size < COLORS.length && [...slots.values()].includes(slot)) slot = (slot + 1) % COLORS.length;
    slots.set(state, slot);
  }
  return (state) => {
    if (typeof state === 'boolean') return state ? 'var(--series-2)' : 'var(--stroke)';
    return `var(--${COLORS[slots.get(state) ?? 0]})`;
  };
}
