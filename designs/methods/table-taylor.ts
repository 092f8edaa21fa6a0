import type { Method } from '../method.js';

export const tableTaylor: Method = { name: 'table-taylor', summary: '', functions: {} };
