export const TARGETS = ['asic', 'xc7', 'ice40'] as const;

/** What the hardware is for. It sets the delay model, and how adders and multipliers are built. */
export type Target = (typeof TARGETS)[number];

export const ARITHMETICS = ['tuned', 'operators'] as const;

/** Sums and products as trees of our own, or as `*` and `+` for a tool's datapath compiler. */
export type Arithmetic = (typeof ARITHMETICS)[number];
