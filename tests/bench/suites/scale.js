import { support } from '../browsing.js';
import { crowdRows } from '../scale/crowd.js';
import { launchRows } from '../scale/launch.js';
import { restartRows } from '../scale/restart.js';

export const description =
  'restarts from spawn to ready, launches, and the console with 5,000 bundles and 20,000 services';

export async function run(bench) {
  const restarts = await restartRows(bench);
  const browser = await (await support('browser')).launchBrowser();
  try {
    return [...restarts, ...(await launchRows(bench, browser)), ...(await crowdRows(bench, browser))];
  } finally {
    await browser.close();
  }
}
