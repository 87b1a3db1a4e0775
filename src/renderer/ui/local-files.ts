/** Opens the system's picker. Gives nothing if it is cancelled. */
export function pickFile(accept = ''): Promise<File | undefined> {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept });
  return new Promise((resolve) => {
    for (const type of ['cancel', 'change']) input.addEventListener(type, () => resolve(input.files?.[0]));
    input.click();
  });
}

/** Of a file past the runtime's limit, just enough for the runtime to refuse it. */
export async function readUpTo(file: File, limit: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(0, limit + 1).arrayBuffer());
}
