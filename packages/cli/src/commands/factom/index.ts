import type { Command } from 'commander';
import { addExample, runs } from '../../shell/command.ts';
import { parseSize, withOutput } from '../../shell/options.ts';
import { withContent, withKey, withNode, withPayment, withRepublish, withStore } from './options.ts';
import { address, publish, republish } from './publish.ts';
import { exportArchive, get, info, verify } from './read.ts';
import { pack, quote } from './write.ts';

const RPC = '--rpc http://localhost:8088';

export function define(factom: Command): void {
  const command = (name: string, summary: string): Command => factom.command(name).description(summary);
  addExample(factom, 'factom pack report.pdf -o report.fds');

  const packing = command('pack', 'cut a file into Factom entries, and save them in one archive file');
  withOutput(withContent(packing), 'the archive');
  runs(packing, 'factom pack report.pdf -o report.fds --namespace my-app --compress auto', pack);

  const quoting = command('quote', "show a file's chain ID and exact cost, without a key or a node");
  runs(withContent(quoting), 'factom quote report.pdf --compress auto', quote);

  const publishing = command('publish', 'pay for a file and put it on a network; run it again to resume');
  runs(withPayment(withContent(publishing)), `factom publish report.pdf ${RPC} --key-file ec.key`, publish);

  const again = command('republish', 'give a published store another namespace, for the price of one entry');
  withRepublish(again);
  runs(again, `factom republish 4de1648a… --namespace other-app ${RPC} --key-file ec.key`, republish);

  const getting = command('get', "save a store's data to a file, and verify it");
  withOutput(withStore(getting), 'the data')
    .option(
      '--offset <bytes>',
      'read from this byte on; a range needs an uncompressed store, and is not checked against the data hash',
      parseSize,
    )
    .option('--length <bytes>', 'read only this many bytes', parseSize);
  runs(getting, 'factom get report.fds -o report.pdf', get);

  const verifying = command('verify', 'check that a store is complete and matches its chain ID');
  runs(withStore(verifying), 'factom verify report.fds --chain-id 4de1648a…', verify);

  const exporting = command('export', 'verify a store, and save its entries as an archive');
  withOutput(withStore(exporting), 'the archive');
  runs(exporting, `factom export 4de1648a… ${RPC} -o report.fds`, exportArchive);

  const describing = command('info', "show a store's size and metadata, from its first entry").alias('list');
  runs(withStore(describing), `factom info 4de1648a… ${RPC}`, info);

  const showing = command('address', "show a key's public EC… address, and with --rpc its balance");
  runs(withKey(withNode(showing, { required: false })), `factom address --key-file ec.key ${RPC}`, address);
}
