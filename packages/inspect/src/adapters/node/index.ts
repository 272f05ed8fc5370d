export { compareOnDisk } from './compare-on-disk.ts';
