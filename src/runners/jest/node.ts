import { TestEnvironment } from 'jest-environment-node';
import { type Environment, withRespite } from './environment.ts';

/** Jest's Node environment, with a server for each test file: `testEnvironment: 'respite-server/jest'`. */
const RespiteEnvironment: Environment = withRespite(TestEnvironment);

export default RespiteEnvironment;
