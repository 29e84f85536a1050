const { appendFileSync } = require('node:fs');
const { reporters } = require('mocha');

/** Mocha's usual report. Where TEST_TALLY names a file, it also adds a line there, which .ci/run sums up. */
module.exports = class extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => {
      if (process.env.TEST_TALLY)
        appendFileSync(process.env.TEST_TALLY, `${this.stats.passes} ${this.stats.failures}\n`);
    });
  }
};
