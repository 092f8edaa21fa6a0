import { Format, q } from '../dsl/index.js';
import { radiansPer, type AngleUnit } from './angle.js';

export const MIN_WIDTH = 4;
export const MAX_WIDTH = 128;

/** The formats that a user gave. */
export interface Formats {
  readonly format: Format;
  readonly outFormat?: Format;
  readonly angleFormat?: Format;
  readonly angle: AngleUnit;
}

/** A function's ports, whatever the method. */
export interface Signature {
  readonly summary: string;
  ports(formats: Formats): Record<'inputs' | 'outputs', Record<string, Format>>;
}

/** The input's precision with the integer bits that a result needs. Where that leaves next to nothing, its width. */
function derived({ fraction, width }: Format, integer: number, signed = true): Format {
  return new Format(signed, integer, integer + fraction < MIN_WIDTH ? width - integer : fraction);
}

/** A format for angles up to `largest` radians either way. In `pi`, half a turn itself wraps and needs no more bits. */
function angleFormat({ format, angle }: Formats, largest: number): Format {
  const size = largest / radiansPer(angle);
  return derived(format, size <= 1 ? 1 : size < 2 ? 2 : 3);
}

const angleResult = (formats: Formats, largest: number): Format =>
  formats.angleFormat ?? formats.outFormat ?? angleFormat(formats, largest);

const lengthResult = ({ format, outFormat }: Formats): Format =>
  outFormat ?? derived(format, format.integer + 1, format.signed);

const vector = ({ format }: Formats): Record<string, Format> => ({ in_x: format, in_y: format });

export const SIGNATURES: Readonly<Record<string, Signature>> = {
  sincos: {
    summary: 'sine and cosine of an angle',
    ports({ format, angleFormat = format, outFormat = derived(format, 1) }) {
      return { inputs: { in_angle: angleFormat }, outputs: { out_sin: outFormat, out_cos: outFormat } };
    },
  },
  rotate: {
    summary: 'a vector turned counterclockwise by an angle',
    ports(formats) {
      const { format, outFormat = q(format.magnitudeBits + 2, format.fraction) } = formats;
      return {
        inputs: { ...vector(formats), in_angle: formats.angleFormat ?? angleFormat(formats, Math.PI) },
        outputs: { out_x: outFormat, out_y: outFormat },
      };
    },
  },
  polar: {
    summary: 'length and angle of a vector',
    ports: (formats) => ({
      inputs: vector(formats),
      outputs: {
        out_magnitude: lengthResult(formats),
        out_angle: formats.angleFormat ?? angleFormat(formats, Math.PI),
      },
    }),
  },
  atan2: {
    summary: 'angle of a vector',
    ports: (formats) => ({
      inputs: { in_y: formats.format, in_x: formats.format },
      outputs: { out_angle: angleResult(formats, Math.PI) },
    }),
  },
  atan: {
    summary: 'arctangent',
    ports: (formats) => ({
      inputs: { in_x: formats.format },
      outputs: { out_angle: angleResult(formats, Math.atan(2 ** formats.format.magnitudeBits)) },
    }),
  },
  hypot: {
    summary: 'length of a vector',
    ports: (formats) => ({ inputs: vector(formats), outputs: { out_result: lengthResult(formats) } }),
  },
};
