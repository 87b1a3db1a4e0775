/** Decodes all but what would make it another file's: an escaped `%`, and the separators. */
function readable(url: string): string {
  try {
    return decodeURI(url.replace(/%(25|5C)/gi, '%25$1'));
  } catch {
    return url;
  }
}

/** The ways in which a policy may write a location. Java writes `file:/a b` for Node's `file:///a%20b`. */
export function spellingsOf(location: string): string[] {
  const [, scheme, path] = /^((?:reference:)?file:)(?:\/\/)?(\/(?!\/).*)$/s.exec(location) ?? [];
  if (path === undefined) return [location];
  return [...new Set([path, readable(path)].flatMap((rest) => [`${scheme}${rest}`, `${scheme}//${rest}`]))];
}
