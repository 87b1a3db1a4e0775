import { pickSources } from '../../install/sources';
import { showDialog } from '../../ui/dialog';
import { ExportDialog } from './export-dialog';
import { type Request, Review } from './review';
import { ReviewDialog } from './review-dialog';

let turn: Promise<void> = Promise.resolve();

export const isPackage = (source: { name: string } | { url: string }): boolean =>
  /\.dp([?#].*)?$/i.test('url' in source ? source.url : source.name);

/** Shows the plan, and goes on if the operator agrees. Several packages are reviewed one after another. */
export function review(request: Request, region?: string): void {
  const show = (done: () => void): void => {
    const one = new Review(request, region);
    showDialog((close) => <ReviewDialog review={one} onClose={() => (one.close(), close(), done())} />);
  };
  turn = turn.then(() => new Promise(show));
}

export async function pickPackages(): Promise<void> {
  for (const source of await pickSources('files')) review(source);
}

export const openExport = (): void => showDialog((close) => <ExportDialog onClose={close} />);
