#!/usr/bin/env node
import { register } from 'tsx/esm/api';

register();
const { buildKernels } = await import('../src/build.ts');
await buildKernels(process.cwd());
