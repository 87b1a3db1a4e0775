import type { Kernel } from './kernel';
import type { CodeLoader, CompileCache, ConsoleLevel } from './sandbox/code-loader';
import type { BundleRecord } from './lifecycle/record';
import type { Store } from './storage';
import type { Turn } from './turn';

/** All that the kernel needs from the world around it. */
export interface KernelHost {
  /** With `clean`, the storage is emptied first. */
  openStore(clean: boolean): Promise<Store>;
  createLoader(cache: CompileCache): CodeLoader;
  now(): number;
  /** Receives what bundles write to `console`. */
  console(bundle: BundleRecord, level: ConsoleLevel, message: string): void;
  /** Runs at each init, with the system context valid and before anything resolves or starts. */
  extend?(kernel: Kernel): void;
  /** Set if the host boots a new framework after an update of the system bundle. This one then stays stopped. */
  readonly reboots?: boolean;
  /** Lets a supervisor watch a thread that is too busy to answer. */
  readonly probe?: {
    running(turn: Turn | undefined): void;
    beginResolve(): void;
    isResolveCancelled(): boolean;
  };
}
