const { setTimeout } = require('node:timers/promises');

// Jest stays for a server's next tick, as it would with more test files to run.
module.exports = () => setTimeout(150);
