import type { Kernel } from '../kernel';

export function installRegions(_kernel: Kernel): void {}
