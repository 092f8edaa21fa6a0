import type { Method } from '../method.js';

export const branching: Method = { name: 'branching', summary: '', functions: {} };
