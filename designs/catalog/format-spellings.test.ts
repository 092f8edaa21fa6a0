import { expect, test } from 'vitest';
import { ownSpelling, spellingNotes } from './format-spellings.js';

test.each([
  [
    'q1.15',
    'Q15',
    'q15_t',
    'q1_15',
    's0.15',
    'fixdt(1,16,15)',
    'numerictype(true, 16, 15)',
    'sfix16_En15',
    'Fix_16_15',
  ],
  ['q1.31', 'q31', 'sfixed(0 downto -31)'],
  ['q2.14', 'ap_fixed<16,2>', 'ap_fixed<16, 2, AP_RND, AP_SAT>', 'ac_fixed<16,2,true>'],
  ['uq4.12', 'u4.12', 'ap_ufixed<16,4>', 'fixdt(0,16,12)', 'ufix16_En12', 'ac_fixed<16,4,false>'],
  ['q16.0', 'int16', 'sfix16', 'ap_int<16>'],
  ['f16', 'fp16', 'half', 'binary16'],
  ['f32', 'float32', 'single', 'float', 'FP32'],
  ['f64', 'double'],
  ['bf16', 'bfloat16'],
])('the spellings of %s', (...spellings) => {
  expect(spellings.map(ownSpelling)).toEqual(spellings.map(() => spellings[0]));
});

test.each([
  ['s16.15', 'q1.15, q16.15 or q17.15'],
  ['s1.15', 'q1.15 or q2.15'],
  ['Q12', 'q1.12 or q4.12'],
  ['u16.8', 'uq8.8 or uq16.8'],
  ['fp8', 'e4m3fn or e5m2'],
  ['sfix16_En20', 'outside the word'],
  ['ap_fixed<8,12>', 'outside the word'],
])('%s is refused', (spelling, reason) => expect(() => ownSpelling(spelling)).toThrow(reason));

test('only a foreign spelling gets a note', () => {
  expect(spellingNotes({ format: 'Q15', outFormat: 'q2.14' })).toEqual(['Q15 means q1.15']);
});
