const { availableParallelism } = require('node:os');

// These settings also hold for one file on its own: node_modules/.bin/mocha test/rules/policy.test.js
module.exports = {
  require: ['./test/support/root-hooks.js'],
  reporter: './test/support/reporter.cjs',
  timeout: '120s',
  // Tests often wait for a process or the disk, so --parallel starts one more worker than there are cores.
  jobs: Math.min(availableParallelism() + 1, 8),
};
