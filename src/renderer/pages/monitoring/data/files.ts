import { client } from '../../../state/client';
import { download } from '../../../ui/download';
import { attempt } from '../../../ui/toast';
import { runtimeNow } from './feed';
import { intervalOf, type TimeRange } from './series';

export async function downloadCsv(title: string, series: readonly string[], range: TimeRange): Promise<void> {
  const request = { series: [...new Set(series)], ...intervalOf(range, runtimeNow()) };
  const csv = await attempt('Could not export the history', client.call('monitor.csv', request));
  // Without the mark, Excel takes it for the machine's old code page.
  if (csv) download(`${title}.csv`, `\uFEFF${csv.text}\n`, 'text/csv');
}
