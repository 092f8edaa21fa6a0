import type { GenerateRequest } from './generate.js';
import type { TfuRequest } from './tfu.js';
import type { VerifyOptions } from './verify.js';

export type CheckSettings = Pick<VerifyOptions, 'sim' | 'count' | 'seed' | 'exhaustive' | 'vectors'>;

export interface CoreSettings extends Omit<GenerateRequest, 'function' | 'name' | 'width'> {
  /** A list makes one core for each. */
  readonly width?: number | readonly number[];
  /** The folder for the files. */
  readonly output?: string;
  readonly verify?: CheckSettings;
}

export interface CoreEntry extends CoreSettings, Pick<TfuRequest, 'channels' | 'threads' | 'baseAddress'> {
  readonly function?: string;
  /** In place of `function`: a .ts file that exports designs. */
  readonly design?: string;
  readonly name?: string;
}

/** A project file. Its paths are relative to its own folder. */
export interface ProjectConfig extends Pick<CoreSettings, 'output' | 'verify'> {
  readonly version?: 1;
  /** For every core that does not say otherwise. */
  readonly defaults?: CoreSettings;
  readonly cores: readonly CoreEntry[];
}

/** Types the default export of `arcsmith.config.ts`. */
export const defineConfig = (config: ProjectConfig): ProjectConfig => config;

/** One request for each width. With several, each width goes behind a name that was given. */
export function sweepWidths<Request extends { name?: string; width?: CoreSettings['width'] }>(
  request: Request,
): (Omit<Request, 'width'> & { width?: number })[] {
  const widths = typeof request.width === 'object' ? [...new Set(request.width)] : [request.width];
  return widths.map((width) => ({
    ...request,
    width,
    name: request.name && widths.length > 1 ? `${request.name}_${width}` : request.name,
  }));
}
