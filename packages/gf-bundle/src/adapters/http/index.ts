export { fetchObjectInfo, objectUrl, openRemoteSource, type RemoteOptions } from './remote-source.ts';
