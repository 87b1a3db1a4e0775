import { z } from 'zod';
import { DASHBOARD_FORMAT, type DashboardFile, dashboardFile } from '../../../../contract/monitoring/dashboards';
import { MAX_DASHBOARD_BYTES } from '../../../../contract/monitoring/terms';
import { callError } from '../../../../contract/transport/failures';
import { faultyJsonLine, JSON_REMEDY } from '../../../kernel/content/json';
import { decodeText, refuseOtherCodePages } from '../../../kernel/text';

const SHOWN_ISSUES = 5;

function refuse(message: string, remedy = 'Correct it, or export the dashboard again.'): never {
  throw callError('BAD_REQUEST', message, remedy);
}

function parse(bytes: Uint8Array): unknown {
  if (bytes.length > MAX_DASHBOARD_BYTES)
    refuse(
      `The file is too large: a dashboard has at most ${MAX_DASHBOARD_BYTES >> 20} MiB.`,
      'Check that it is the right file.',
    );
  refuseOtherCodePages(bytes);
  const text = decodeText(bytes);
  try {
    return JSON.parse(text);
  } catch {
    return refuse(`The file is not JSON: see line ${faultyJsonLine(text)}.`, JSON_REMEDY);
  }
}

export function readDashboardFile(bytes: Uint8Array): DashboardFile {
  const json = parse(bytes);
  const format = z.object({ format: z.number() }).safeParse(json).data?.format;
  if (format === undefined) refuse('The file is not a dashboard of Mortise: it has no number as its "format".');
  if (format > DASHBOARD_FORMAT)
    refuse(`The dashboard has format ${format}, and this Mortise knows up to ${DASHBOARD_FORMAT}.`, 'Upgrade Mortise.');
  const { data, error } = dashboardFile.safeParse(json);
  if (!data) refuse(`The dashboard is not valid.\n${z.prettifyError({ issues: error.issues.slice(0, SHOWN_ISSUES) })}`);
  const names = data.thresholds?.map(({ name }) => name) ?? [];
  if (new Set(names).size < names.length) refuse('Two thresholds of the dashboard have the same name.');
  return data;
}
