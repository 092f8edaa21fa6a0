import type { Method } from '../method.js';

export const hybrid: Method = { name: 'hybrid', summary: '', functions: {} };
