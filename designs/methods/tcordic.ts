import type { Method } from '../method.js';

export const tcordic: Method = { name: 'tcordic', summary: '', functions: {} };
