require('./suite.cjs')('first');
