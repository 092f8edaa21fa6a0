import type { Method } from '../method.js';

export const redundant: Method = { name: 'redundant', summary: '', functions: {} };
