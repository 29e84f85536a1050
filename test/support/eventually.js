import { setTimeout as sleep } from 'node:timers/promises';

/** Runs `check` until it passes. The bound is generous, and only keeps a failing test from hanging. */
export async function eventually(check) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await check();
    } catch (error) {
      if (attempt >= 400) throw error;
      await sleep(100);
    }
  }
}
