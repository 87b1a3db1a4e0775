/** The region of every bundle until another is made. */
export const KERNEL_REGION = 'org.eclipse.equinox.region.kernel';

/** The kernel region goes by the last word of its name, unless another has that name. */
export const shortName = (name: string, all: readonly string[]): string =>
  name === KERNEL_REGION && !all.includes('kernel') ? 'kernel' : name;

const MAX_NAME_LENGTH = 255;

/** What is wrong with a region's name, if anything. */
export function regionNameProblem(name: unknown): string | undefined {
  if (typeof name !== 'string' || name.trim() === '') return 'A region needs a name.';
  if (name.length > MAX_NAME_LENGTH) return `A region's name has at most ${MAX_NAME_LENGTH} characters.`;
  if (/[\p{Cc}\p{Cs}]/u.test(name)) return "A region's name may not hold a line break or another control character.";
  const [forbidden] = /[:=*?,"\\]/.exec(name) ?? [];
  return forbidden && `A region's name may not hold the character ${forbidden} (nor any of : = * ? , " \\).`;
}
