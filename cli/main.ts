import { createProgram } from './program.ts';
import { runProgram } from './run-program.ts';

void runProgram(createProgram());
