import type { Method } from '../method.js';

export const preRotation: Method = { name: 'pre-rotation', summary: '', functions: {} };
