import type { Method } from '../method.js';

export const scalingFree: Method = { name: 'scaling-free', summary: '', functions: {} };
