import { messageOf } from '../../api/errors';
import { compile, type Format } from '../kernel/sandbox/compile/compile';
import { type Scan, scanModule } from './scan';

interface Analysis {
  /** Absent if the module does not parse. */
  readonly scan?: Scan;
  /** Why the sandbox's own compiler refuses it. It `isValid` if it would run elsewhere. */
  readonly refusal?: {
    readonly line: number;
    readonly column: number;
    readonly message: string;
    readonly isValid: boolean;
  };
}

function analyse(text: string, format: Format): Analysis {
  try {
    compile({ text, format, label: '' });
  } catch (error) {
    const [, line, column, message] = /^:(\d+):(\d+): (.*)/s.exec(messageOf(error)) ?? [];
    if (message === undefined) throw error;
    const awaits = message.includes('top-level await');
    const isValid = awaits || message.includes('strict mode');
    return {
      scan: awaits ? scanModule(text) : undefined,
      refusal: { line: Number(line), column: Number(column), message, isValid },
    };
  }
  return { scan: scanModule(text) };
}

/** Kept from one build to the next, it spares parsing what has not changed. */
export class Analyses {
  readonly #byPlace = new Map<string, Analysis & { text: string; format: Format }>();

  of(place: string, text: string, format: Format): Analysis {
    const known = this.#byPlace.get(place);
    if (known?.text === text && known.format === format) return known;
    const analysis = { ...analyse(text, format), text, format };
    this.#byPlace.set(place, analysis);
    return analysis;
  }
}
