export * from '../../emit/flows/tools.js';
