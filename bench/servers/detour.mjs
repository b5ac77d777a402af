// Loaded into a gateway with --import. Until it is told `live`, connections to the engine go to the replay server.
import { Socket } from 'node:net';

const enginePort = new URL(process.env.ELASTICSEARCH_URL).port;
const replayPort = new URL(import.meta.url).searchParams.get('port');
const { connect } = Socket.prototype;

Socket.prototype.connect = function (...args) {
  const [options] = args.flat();
  if (String(options.port) === enginePort) Object.assign(options, { host: '127.0.0.1', port: replayPort });
  return connect.apply(this, args);
};

process.on('message', (question) => {
  if (question === 'live') Socket.prototype.connect = connect;
});
