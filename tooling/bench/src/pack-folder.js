// Packs a folder on all cores, discards the deal, and prints the folder's root.
import { writeFolder } from '@x/car-deal';
import { listFolder } from '@x/car-deal/node';
import { createPiecePool } from '@x/data-segment/node';

const discard = () => {};
const options = { pool: createPiecePool(), reuseBuffers: true };
const { root } = await writeFolder(await listFolder(process.argv[2]), discard, options);
console.log(root.toString());
