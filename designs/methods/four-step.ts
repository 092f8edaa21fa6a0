import type { Method } from '../method.js';

export const fourStep: Method = { name: 'four-step', summary: '', functions: {} };
