import { Elaboration, type Settings } from './elaboration.js';
import { DesignError } from './errors.js';
import { lower } from './lower/lower.js';
import { instanceOutputs, type Connection, type Netlist } from './netlist/cell.js';
import { DEFAULT_CLOCKING, type Clocking } from './netlist/clocking.js';
import { flatten } from './netlist/flatten.js';
import { netsIn, signalOf, widthOf, type Shape, type Signal, type SignalOf } from './signal.js';
import { SourceLocation } from './source-location.js';
import type { Arithmetic, Target } from './target.js';

export type Ports = Readonly<Record<string, Shape>>;

export type Signals<P extends Ports> = { readonly [Name in keyof P]: SignalOf<P[Name]> };

export interface Description<In extends Ports = Ports, Out extends Ports = Ports> {
  readonly name: string;
  readonly inputs: In;
  readonly outputs: Out;
  body(inputs: Signals<In>): Signals<Out>;
}

export interface Module<In extends Ports = Ports, Out extends Ports = Ports> {
  readonly inputs: In;
  readonly outputs: Out;
  readonly netlist: Netlist;
}

export interface ModuleOptions {
  readonly target?: Target;
  readonly arithmetic?: Arithmetic;
  readonly clocking?: Partial<Clocking>;
}

/** Pairs each port with its signal, and refuses a port left open or one that does not exist. */
function connect(ports: Ports, signals: Readonly<Record<string, Signal>>): Connection[] {
  const stray = Object.keys(signals).find((name) => !Object.hasOwn(ports, name));
  if (stray !== undefined) throw new DesignError(`there is no port ${stray}`);
  return Object.entries(ports).map(([name, shape]) => {
    if (!Object.hasOwn(signals, name)) throw new DesignError(`no driver: nothing drives the port ${name}`);
    return { name, nets: netsIn(signals[name], shape, `the port ${name}`) };
  });
}

/** Runs a description's body in `elaboration`, and gives the nets of its outputs. */
export function describeIn(elaboration: Elaboration, description: Description): Connection[] {
  const twice = Object.keys(description.inputs).find((name) => Object.hasOwn(description.outputs, name));
  if (twice !== undefined) throw new DesignError(`${twice} is both an input and an output`);
  return elaboration.run(() => {
    const inputs = Object.entries(description.inputs).map(([name, shape]) => {
      const signal = signalOf(elaboration.graph.input(name, widthOf(shape)), shape);
      return [name, signal.named(name.replace(/^in_(?=[a-z])/i, ''))] as const;
    });
    const outputs = connect(description.outputs, description.body(Object.fromEntries(inputs)));
    for (const { name, nets } of outputs) {
      const stem = name.replace(/^out_(?=[a-z])/i, '');
      const isTaken = Object.hasOwn(description.inputs, `in_${stem}`);
      signalOf(nets, description.outputs[name]).named(isTaken ? `${stem}_out` : stem, 'role');
    }
    return outputs;
  });
}

/** A description's netlist of whole words. */
export function describeWords(description: Description, settings: Settings): Netlist {
  const elaboration = new Elaboration(settings);
  return elaboration.finish(description.name, describeIn(elaboration, description));
}

export const elaborate = (description: Description, settings: Settings): Netlist =>
  lower(describeWords(description, settings), settings);

/** A module with its registers placed by hand. For arithmetic, `buildCore` places them for you. */
export function defineModule<In extends Ports, Out extends Ports>(
  description: Description<In, Out>,
  { target = 'asic', arithmetic, clocking }: ModuleOptions = {},
): Module<In, Out> {
  const netlist = { ...elaborate(description, { target, arithmetic }), clocking: { ...DEFAULT_CLOCKING, ...clocking } };
  flatten(netlist); // Finds combinational loops that run through instances.
  return { inputs: description.inputs, outputs: description.outputs, netlist };
}

/** Places a copy of a module, on the same clock and reset, and gives its outputs. */
export function instantiate<In extends Ports, Out extends Ports>(
  module: Module<In, Out>,
  inputs: Signals<In>,
  name: string = module.netlist.name,
): Signals<Out> {
  const { netlist } = module;
  const cell = Elaboration.current.graph.add(
    { op: 'instance', module: netlist },
    connect(module.inputs, inputs).map(({ nets }) => nets),
    netlist.outputs.reduce((width, { nets }) => width + nets.length, 0),
    { name, location: new SourceLocation() },
  );
  const outputs = instanceOutputs(cell, netlist).map((port) => [
    port.name,
    signalOf(port.nets, module.outputs[port.name]).named(`${name}_${port.name}`),
  ]);
  return Object.fromEntries(outputs) as Signals<Out>;
}
