// Runs a script that imports src/: node --import ./scripts/from-source.js SCRIPT.ts
import { register } from 'node:module';
import 'tsx';

register('./own-code.js', import.meta.url);
