import type { Input } from '../../../contract';

/** What the operator has edited. The rest follows the runtime, and is not sent. */
export interface Draft {
  javaProfile?: string;
  memory?: string;
  watchedFolder?: string;
  properties?: readonly (readonly [string, string])[];
  standIn?: File | null;
}

export function memoryError({ memory = '' }: Draft): string | undefined {
  const fits = memory.trim() === '' || (/^\s*\d+\s*$/.test(memory) && +memory >= 128 && +memory <= 1_048_576);
  return fits ? undefined : 'Give a whole number from 128 to 1048576.';
}

export function propertiesError({ properties = [] }: Draft): string | undefined {
  if (properties.some(([key, value]) => key.trim() === '' && value !== '')) return 'A value has no key.';
  const keys = properties.map(([key]) => key.trim()).filter(Boolean);
  const twice = keys.find((key, index) => keys.indexOf(key) < index);
  return twice && `${twice} is there twice.`;
}

export async function changeOf(draft: Draft): Promise<Input<'settings.change'>> {
  const { javaProfile, memory, watchedFolder, properties, standIn } = draft;
  return {
    javaProfile,
    memoryMb: memory === undefined ? undefined : Number(memory) || null,
    watchedFolder: watchedFolder === undefined ? undefined : watchedFolder.trim() || null,
    properties:
      properties && Object.fromEntries(properties.flatMap(([key, value]) => (key.trim() ? [[key.trim(), value]] : []))),
    standIn: standIn && { name: standIn.name, bytes: new Uint8Array(await standIn.arrayBuffer()) },
  };
}
