// A browser that blocks site data throws on any use of its storage. The console then works with its defaults.

export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(`mortise.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(`mortise.${key}`, value);
  } catch {
    return;
  }
}
