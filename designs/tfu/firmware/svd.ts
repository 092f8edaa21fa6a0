import { range } from '../../../dsl/index.js';
import { ADDRESS_BITS, CHANNEL_BYTES, CHANNEL_REGISTERS, resetWord, THREAD_BYTES } from '../registers.js';
import { THREAD_REGISTERS, type Field, type RegisterDescription } from '../registers.js';
import { hexWord, type Device } from './device.js';

// The schema fixes the order of the elements. No text here holds a character that XML would need escaped.

const leaves = (values: Readonly<Record<string, string | number | undefined>>): string[] =>
  Object.entries(values).flatMap(([tag, value]) => (value === undefined ? [] : [`<${tag}>${value}</${tag}>`]));

const element = (tag: string, ...children: string[][]): string[] => {
  const lines = children.flat();
  return lines.length === 0 ? [] : [`<${tag}>`, ...lines.map((line) => `  ${line}`), `</${tag.split(' ')[0]}>`];
};

function field([name, { lsb, width, access, summary, values = {} }]: [string, Field]): string[] {
  const named = Object.entries(values).map(([valueName, each]) =>
    element('enumeratedValue', leaves({ name: valueName, description: each.summary, value: each.value })),
  );
  return element(
    'field',
    leaves({ name, description: summary, bitOffset: lsb, bitWidth: width, access }),
    element('enumeratedValues', ...named),
  );
}

function register([name, { offset, access, summary, fields, words, consumed }]: [
  string,
  RegisterDescription,
]): string[] {
  return element(
    'register',
    leaves(words ? { dim: words().length, dimIncrement: 4, name: `${name}[%s]` } : { name }),
    leaves({ description: summary, addressOffset: hexWord(offset, 12), access }),
    // An array has one reset value for all its words, so the table's cannot be stated.
    leaves({ resetValue: hexWord(resetWord(fields)), resetMask: hexWord(fields ? 2 ** 32 - 1 : 0) }),
    leaves({ readAction: consumed ? 'modify' : undefined }),
    element('fields', ...Object.entries(fields ?? {}).map(field)),
  );
}

const cluster = (name: string, description: string, count: number, bytes: number, ...members: string[][]): string[] =>
  element(
    'cluster',
    leaves({ dim: count, dimIncrement: hexWord(bytes, 12), name: `${name}[%s]`, description, addressOffset: 0 }),
    ...members,
  );

/** A CMSIS-SVD 1.3 device with the one peripheral, for debuggers and for merging into a chip's own file. */
export function svd({ name, channels, threads, baseAddress, irq, mark }: Device): string {
  const thread = cluster(
    'THREAD',
    'A thread',
    threads,
    THREAD_BYTES,
    ...Object.entries(THREAD_REGISTERS).map(register),
  );
  const shared = Object.entries(CHANNEL_REGISTERS).map(register);
  const description = 'Transcendental function unit';
  const peripheral = element(
    'peripheral',
    leaves({ name: name.toUpperCase(), description, baseAddress: hexWord(baseAddress) }),
    element('addressBlock', leaves({ offset: 0, size: hexWord(2 ** ADDRESS_BITS, 16), usage: 'registers' })),
    ...range(0, channels - 1).map((channel) =>
      element(
        'interrupt',
        leaves({
          name: `${name.toUpperCase()}_CHANNEL${channel}`,
          description: `A thread of channel ${channel} has a result`,
          value: irq + channel,
        }),
      ),
    ),
    element(
      'registers',
      cluster('CHANNEL', 'Threads that share an engine', channels, CHANNEL_BYTES, thread, ...shared),
    ),
  );
  const device = element(
    'device schemaVersion="1.3" xmlns:xs="http://www.w3.org/2001/XMLSchema-instance" xs:noNamespaceSchemaLocation="CMSIS-SVD.xsd"',
    leaves({ name, version: '1.0', description, addressUnitBits: 8, width: 32, size: 32 }),
    element('peripherals', peripheral),
  );
  return ['<?xml version="1.0" encoding="utf-8"?>', `<!-- ${mark} Do not edit. -->`, ...device, ''].join('\n');
}
