import { messageOf, remedyOf } from '../../api/errors';
import { Filter } from '../../api/filter';

/** What is wrong with an OSGi filter, for a field's `error`. */
export function checkFilter(text: string): string | undefined {
  try {
    Filter.parse(text);
    return undefined;
  } catch (thrown) {
    return `${messageOf(thrown)} ${remedyOf(thrown) ?? ''}`.trim();
  }
}
