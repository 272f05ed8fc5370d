import { test } from 'vitest';
import { checkPublishing, checkRemoving } from './support/fault-checks.ts';

// The trials grow with the square of the requests, so the larger cases are in live/faults.test.ts.
test('publishing ends with the same cost and content after every fault', () => checkPublishing(1, 1));

test('removing ends with the same cost after every fault', () => checkRemoving({ isRefused: false }));
