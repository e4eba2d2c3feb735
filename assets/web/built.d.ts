// `scripts/web` writes `built.js`, which says how large the packed program is.

export const PROGRAM_BYTES: number;
