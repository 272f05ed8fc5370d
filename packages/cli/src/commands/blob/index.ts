/** `stowage blob`: its commands and their flags. @module */
import type { Command } from 'commander';
import { addExample } from '../../shell/command.ts';
import { defineFileCommands, defineKeyCommands } from './definitions/files.ts';
import { defineStoreCommands, defineSubdomainCommands, defineSyncCommands } from './definitions/stores.ts';

export function define(blob: Command): void {
  addExample(blob, 'blob put my-store site.tar --name my-name --key-file owner.key');
  defineKeyCommands(blob.commandsGroup('Keys:'));
  defineStoreCommands(blob.commandsGroup('Stores:'));
  defineSyncCommands(blob.commandsGroup('Between machines:'));
  defineSubdomainCommands(blob.commandsGroup('Subdomains:'));
  defineFileCommands(blob.commandsGroup('Roots, signatures and proofs:'));
}
