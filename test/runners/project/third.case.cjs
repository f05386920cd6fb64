require('./suite.cjs')('third');
