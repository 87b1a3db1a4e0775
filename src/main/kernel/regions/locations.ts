import { pathToFileURL } from 'node:url';

/**
 * The region's name as the fragment of a URL, which readers ignore. A path that is still to be read becomes a
 * `file:` URL first, since `#` may be part of a file's name. What is no location is left for the framework to refuse.
 */
export function locationIn(region: string, location: string, toBeRead = false): string {
  if (typeof location !== 'string' || location === '') return location;
  const [, prefix = '', rest = ''] = /^(reference:)?(.*)$/is.exec(location) ?? [];
  const isPath = toBeRead && !/^[a-z][a-z\d+.-]+:/i.test(rest);
  return `${isPath ? prefix + pathToFileURL(rest).href : location}#${region}`;
}
