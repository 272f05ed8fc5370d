// Preloaded into third-party code. It ends the process at any connection, before the name is looked up,
// unless it goes to a loopback port that the test lists in OWN_PORTS.
const { Socket } = require('node:net');

const ports = process.env.OWN_PORTS.split(',');
const { connect } = Socket.prototype;

Socket.prototype.connect = function (...args) {
  const [options, listener] = args.flat();
  const { host, port } = options;
  if (host === '127.0.0.1' && ports.includes(String(port))) {
    return connect.call(this, { host: '127.0.0.1', port }, listener);
  }
  console.error(`refused to connect to ${host}:${port}`);
  process.exit(9);
};
