require('./suite.cjs')('second');
