import { checkCoreOptions } from '../dsl/core.js';
import { ARCHITECTURES, FAITHFUL, INTERFACES, parseFormat, RequestError, TARGETS } from '../dsl/index.js';
import type { CoreOptions, Format } from '../dsl/index.js';
import { ANGLE_UNITS, type AngleUnit } from './angle.js';
import { METHODS, methodsFor } from './catalog.js';
import { oneOf } from './choice.js';
import type { Method, MethodOption, Spec } from './method.js';
import { MAX_WIDTH, MIN_WIDTH, SIGNATURES, type Formats } from './signatures.js';

/** A core, as a user asks for it. Each field is the command line's option of that name. */
export interface CoreRequest extends CoreOptions, Readonly<Partial<Record<MethodOption['name'], number>>> {
  readonly function: string;
  /** `q1.15` if left out. */
  readonly format?: string;
  /** Short for the format `q1.(width - 1)`. */
  readonly width?: number;
  readonly outFormat?: string;
  readonly angleFormat?: string;
  /** `pi` if left out. */
  readonly angle?: AngleUnit;
  /** `auto` if left out. */
  readonly method?: string;
  /** In ulps. The core is faithful if this is left out. */
  readonly maxError?: number;
  /** Of the module and its files. */
  readonly name?: string;
}

export interface ResolvedRequest {
  readonly function: string;
  readonly name: string;
  readonly method: Method;
  readonly spec: Spec;
  readonly options: CoreOptions;
  /** The request as command-line arguments, with nothing left to a default that could change. */
  readonly args: readonly string[];
}

const LOOSEST_BOUND = 1024;

export const METHOD_OPTIONS: readonly MethodOption[] = METHODS.flatMap(({ options = [] }) => options).filter(
  (option, index, all) => all.findIndex(({ name }) => name === option.name) === index,
);

const FIELDS = [
  ...'function format width outFormat angleFormat angle method maxError name'.split(' '),
  ...'arch unroll latency frequency target interface'.split(' '),
  ...METHOD_OPTIONS.map(({ name }) => name),
];

export const flagOf = (field: string): string => `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function checkWidth(width: number, subject: string): void {
  if (Number.isInteger(width) && width >= MIN_WIDTH && width <= MAX_WIDTH) return;
  throw new RequestError(`${subject} is ${width} bits wide; a format has ${MIN_WIDTH} to ${MAX_WIDTH} bits`);
}

function portFormat(text: string): Format {
  const format = parseFormat(text);
  checkWidth(format.width, text);
  return format;
}

function resolveFormats({ format, width, outFormat, angleFormat, angle = 'pi' }: CoreRequest): Formats {
  if (width !== undefined && format !== undefined) throw new RequestError('give --format or --width, not both');
  if (width !== undefined) checkWidth(width, `--width ${width}`);
  return {
    format: portFormat(format ?? `q1.${(width ?? 16) - 1}`),
    outFormat: outFormat === undefined ? undefined : portFormat(outFormat),
    angleFormat: angleFormat === undefined ? undefined : portFormat(angleFormat),
    angle: oneOf('angle unit', angle, ANGLE_UNITS),
  };
}

/** Refuses a format that no port would get, since the user would not have the core that they think. */
function checkFormatsUsed(name: string, { outFormat, angleFormat }: Formats, ports: readonly Format[]): void {
  const isUnused = (format?: Format): boolean =>
    !!format && !ports.some((port) => port.toString() === format.toString());
  if (isUnused(angleFormat)) throw new RequestError(`${name} has no angle port, so --angle-format does not apply`);
  if (isUnused(outFormat))
    throw new RequestError(`the result of ${name} is its angle; give --out-format or --angle-format`);
}

function errorLimit(maxError: number | undefined): number {
  if (maxError === undefined) return FAITHFUL;
  if (maxError > 0.5 && maxError <= LOOSEST_BOUND) return maxError;
  throw new RequestError(`--max-error is above 0.5 ulp, which rounding alone takes, and at most ${LOOSEST_BOUND}`);
}

/** Why a method cannot serve a request, if it cannot. */
function objection(method: Method, request: CoreRequest, formats: Formats): string | undefined {
  const { arch = 'pipelined' } = request;
  if (method.refuses?.[arch]) return `--method ${method.name} cannot be ${arch}: ${method.refuses[arch]}`;
  const widest = Math.max(
    ...[formats.format, formats.outFormat, formats.angleFormat].map((format) => format?.width ?? 0),
  );
  if (widest > (method.maxWidth ?? MAX_WIDTH))
    return `--method ${method.name} takes formats of up to ${method.maxWidth} bits`;
  for (const { name } of METHOD_OPTIONS) {
    const [value, option] = [request[name], method.options?.find((own) => own.name === name)];
    if (value === undefined) continue;
    if (!option) return `--method ${method.name} does not take ${flagOf(name)}`;
    if (!Number.isInteger(value) || value < option.min || value > option.max) {
      return `${flagOf(name)} is a whole number from ${option.min} to ${option.max}, not ${value}`;
    }
  }
  return undefined;
}

function chooseMethod(request: CoreRequest, formats: Formats): Method {
  const available = methodsFor(request.function);
  const wanted = oneOf('method', request.method ?? 'auto', ['auto', ...METHODS.map(({ name }) => name)]);
  const candidates = available.filter(({ name }) => wanted === 'auto' || name === wanted);
  if (candidates.length === 0) {
    const names = available.map(({ name }) => name).join(', ');
    throw new RequestError(`--method ${wanted} does not compute ${request.function}; its methods are ${names}`);
  }
  const method = candidates.find((candidate) => objection(candidate, request, formats) === undefined);
  if (method) return method;
  const takesOptions = ({ options = [] }: Method): boolean => options.some(({ name }) => request[name] !== undefined);
  throw new RequestError(objection(candidates.find(takesOptions) ?? candidates[0], request, formats));
}

/** Checks a request and fills in its defaults. */
export function resolveRequest(request: CoreRequest): ResolvedRequest {
  for (const field of Object.keys(request)) oneOf('option', field, FIELDS);
  const functionName = oneOf('function', request.function, Object.keys(SIGNATURES));
  const formats = resolveFormats(request);
  const { inputs, outputs } = SIGNATURES[functionName].ports(formats);
  checkFormatsUsed(functionName, formats, [...Object.values(inputs), ...Object.values(outputs)]);

  const arch = oneOf('architecture', request.arch ?? 'pipelined', ARCHITECTURES);
  const target = oneOf('target', request.target ?? 'asic', TARGETS);
  const handshake = oneOf('interface', request.interface ?? 'stream', INTERFACES);
  const { unroll, latency, frequency, maxError } = request;
  const options = { arch, unroll, latency, frequency, target, interface: handshake };
  checkCoreOptions(options);

  const method = chooseMethod(request, formats);
  const methodOptions = Object.fromEntries(METHOD_OPTIONS.map(({ name }) => [name, request[name]]));
  const spec = {
    inputs,
    outputs,
    angle: formats.angle,
    maxError: errorLimit(maxError),
    arch,
    target,
    options: methodOptions,
  };
  const name = request.name ?? `${functionName}_${formats.format.toString().replace('.', '_')}`;
  const given = { ...formats, method: method.name, ...methodOptions, maxError, ...options, name };
  const args = Object.entries(given).flatMap(([field, value]) =>
    value === undefined ? [] : [flagOf(field), value.toString()],
  );
  return { function: functionName, name, method, spec, options, args: [functionName, ...args] };
}
