import type { Module } from '../engine/modules.ts';

/** Respite's versions of the modules that Redis ships. */
export const MODULES: readonly Module[] = [];
