import { cleanUp } from './cleanup.js';

/**
 * The hooks that mocha runs for every test file; .mocharc.cjs names this module. A plain `afterEach` in a shared module
 * would not do: a parallel worker imports that module once, so only its first file would get the hook.
 */
export const mochaHooks = { afterEach: cleanUp };
