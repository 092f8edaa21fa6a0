import type { Method } from '../method.js';

export const shiftAdd: Method = { name: 'shift-add', summary: '', functions: {} };
