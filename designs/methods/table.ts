import type { Method } from '../method.js';

export const table: Method = { name: 'table', summary: '', functions: {} };
