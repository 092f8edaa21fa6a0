import type { Method } from '../method.js';

export const doubleStep: Method = { name: 'double-step', summary: '', functions: {} };
