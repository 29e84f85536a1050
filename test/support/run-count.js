/**
 * Chooses how often a seeded test repeats: `long` times under `make test-long`, and `short` times otherwise.
 * A test that calls this has `@seeded` in its title or its suite's, which is how `make test-long` selects it.
 */
export function runCount({ short, long }) {
  return process.env.TEST_LONG ? long : short;
}
