/** These use the mock chain. They are here because they take minutes. @module */
import { test } from 'vitest';
import { checkPublishing, checkRemoving } from '../support/fault-checks.ts';

test('publishing two deals ends with the same cost and content after every fault', () =>
  checkPublishing(2, 1));

test('publishing two copies ends with the same cost and content after every fault', () =>
  checkPublishing(1, 2));

test('removing without the provider ends with the same cost after every fault', () =>
  checkRemoving({ isRefused: true }));
