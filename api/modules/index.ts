import type { PeripheralName } from '../../designs/catalog/peripherals.js';
import type { ModuleKind } from './kind.js';
import type { TfuManifest, TfuVerification } from './tfu.js';

/** What each peripheral gives, with its own fields. */
export type PeripheralManifest = TfuManifest;
export type PeripheralVerification = TfuVerification;

/** Each is loaded only when it is asked for, since starting up is half of what `generate` takes. */
const KINDS: Record<PeripheralName, () => Promise<ModuleKind>> = {
  tfu: async () => (await import('./tfu.js')).TFU_KIND,
};

export const kindOf = (name: PeripheralName): Promise<ModuleKind> => KINDS[name]();
