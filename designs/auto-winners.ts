export const WINNERS: Readonly<Partial<Record<string, readonly string[]>>> = {};
