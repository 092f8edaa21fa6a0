import type { PeripheralName } from '../../designs/catalog/peripherals.js';
import type { ModuleKind, ModuleVerification } from './kind.js';
import type { TfuManifest, TfuVerification } from './tfu.js';
import type { UserModuleManifest } from './user.js';

/** What each kind of module gives, with its own fields. */
export type PeripheralManifest = TfuManifest | UserModuleManifest;
export type PeripheralVerification = TfuVerification | ModuleVerification;

/** Each is loaded only when it is asked for, since starting up is half of what `generate` takes. */
const KINDS: Record<PeripheralName, () => Promise<ModuleKind>> = {
  tfu: async () => (await import('./tfu.js')).TFU_KIND,
};

export const kindOf = (name: PeripheralName): Promise<ModuleKind> => KINDS[name]();
