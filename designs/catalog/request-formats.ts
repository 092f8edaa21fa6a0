import { FloatFormat, parseFloatFormat, parseFormat, q, RequestError, type Format } from '../../dsl/index.js';
import { isExpression, resultFormat } from '../functions/expression/formula.js';
import { ANGLE_UNITS, type AngleUnit } from '../shared/angle.js';
import { EXACT_OPERATIONS } from '../shared/rounding.js';
import { oneOf } from './choice.js';
import { ownSpelling } from './format-spellings.js';
import { floatPorts, SIGNATURES, type FunctionPorts } from './ports.js';
import { MAX_WIDTH, MIN_WIDTH, type Formats } from './signatures.js';

export interface FormatRequest {
  /** `q1.15` if left out. */
  readonly format?: string;
  /** Short for the format `q1.(width - 1)`. */
  readonly width?: number;
  readonly outFormat?: string;
  readonly angleFormat?: string;
  /** If left out, `pi` for fixed point and `radians` for floating point and in an expression. */
  readonly angle?: AngleUnit;
}

/** The formats that a user gave, all fixed point or all floating point unless they are an exact operation's. */
export interface GivenFormats extends Pick<Formats, 'angle'> {
  readonly format: Format | FloatFormat;
  readonly outFormat?: Format | FloatFormat;
  readonly angleFormat?: Format | FloatFormat;
}

function checkWidth(width: number, subject: string): void {
  if (Number.isInteger(width) && width >= MIN_WIDTH && width <= MAX_WIDTH) return;
  throw new RequestError(`${subject} is ${width} bits wide; a format has ${MIN_WIDTH} to ${MAX_WIDTH} bits`);
}

function portFormat(text: string): Format | FloatFormat {
  const name = ownSpelling(text);
  const format = parseFloatFormat(name) ?? parseFormat(name);
  checkWidth(format.width, text);
  return format;
}

/** With no `--format`, an angle input in degrees gets room for a turn: the default format would hold one degree. */
function turnInDegrees(
  request: FormatRequest & { readonly function?: string },
  format: Format | FloatFormat,
): Format | undefined {
  const { angle, function: name = '' } = request;
  if (angle !== 'degrees' || request.format !== undefined || format instanceof FloatFormat) return undefined;
  const takesAngle = Object.hasOwn(SIGNATURES, name) && 'in_angle' in SIGNATURES[name].ports({ format, angle }).inputs;
  return takesAngle ? q(10, Math.min(format.fraction, MAX_WIDTH - 10)) : undefined;
}

export function resolveFormats(request: FormatRequest & { readonly function?: string }): GivenFormats {
  const { width } = request;
  if (width !== undefined && request.format !== undefined) throw new RequestError('give --format or --width, not both');
  if (width !== undefined) checkWidth(width, `--width ${width}`);
  const format = portFormat(request.format ?? `q1.${(width ?? 16) - 1}`);
  const floating = format instanceof FloatFormat;
  const [outFormat, angleFormat] = [request.outFormat, request.angleFormat].map((text) => {
    const other = text === undefined ? undefined : portFormat(text);
    if (!other || other instanceof FloatFormat === floating || EXACT_OPERATIONS.includes(request.function ?? ''))
      return other;
    throw new RequestError(
      `${format.toString()} and ${text} do not mix: this core is all fixed point or all floating point; convert goes between them`,
    );
  });
  return {
    format,
    outFormat,
    angleFormat: angleFormat ?? turnInDegrees(request, format),
    angle: oneOf(
      'angle unit',
      request.angle ?? (floating || isExpression(request.function ?? '') ? 'radians' : 'pi'),
      ANGLE_UNITS,
    ),
  };
}

function portsIn(name: string, formats: GivenFormats, domain: string | undefined): FunctionPorts {
  if (isExpression(name)) {
    const { format: in_x, outFormat } = formats;
    const out_result = outFormat ?? (in_x instanceof FloatFormat ? in_x : resultFormat({ text: name, domain }, in_x));
    return { inputs: { in_x }, outputs: { out_result } };
  }
  if (!(formats.format instanceof FloatFormat)) return SIGNATURES[name].ports(formats as Formats);
  const { format } = formats;
  const { outFormat = format, angleFormat } = formats as Partial<Record<'outFormat' | 'angleFormat', FloatFormat>>;
  const { inputs, outputs } = floatPorts(name, format, outFormat);
  return floatPorts(
    name,
    ('in_angle' in inputs && angleFormat) || format,
    ('out_angle' in outputs && angleFormat) || outFormat,
  );
}

/** A function's ports. Refuses a format that no port would get, since the user would not have the core they think. */
export function resolvePorts(name: string, formats: GivenFormats, domain?: string): FunctionPorts {
  const ports = portsIn(name, formats, domain);
  const all = Object.entries({ ...ports.inputs, ...ports.outputs });
  if (formats.angleFormat && !all.some(([port]) => /_(angle|phase)$/.test(port))) {
    throw new RequestError(`${name} has no angle port, so --angle-format does not apply`);
  }
  if (formats.outFormat && !Object.values(ports.outputs).map(String).includes(formats.outFormat.toString())) {
    throw new RequestError(`the result of ${name} is its angle; give --out-format or --angle-format, not both`);
  }
  return ports;
}
