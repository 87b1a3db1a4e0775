import { client } from '../../../state/client';
import { attempt } from '../../../ui/toast';
import { runtimeNow } from './feed';
import { intervalOf, type TimeRange } from './series';

export function download(name: string, type: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href: url, download: name.replace(/[\\/:*?"<>|]+/g, '-') }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export async function downloadCsv(title: string, series: readonly string[], range: TimeRange): Promise<void> {
  const request = { series: [...new Set(series)], ...intervalOf(range, runtimeNow()) };
  const csv = await attempt('Could not export the history', client.call('monitor.csv', request));
  // Without the mark, Excel takes it for the machine's old code page.
  if (csv) download(`${title}.csv`, 'text/csv', `\uFEFF${csv.text}\n`);
}

export function chooseFile(accept: string, onChosen: (file: File) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept });
  input.addEventListener('change', () => input.files?.[0] && onChosen(input.files[0]));
  input.click();
}
