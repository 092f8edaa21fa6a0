import type { Method } from '../method.js';

export const goldschmidt: Method = { name: 'goldschmidt', summary: '', functions: {} };
