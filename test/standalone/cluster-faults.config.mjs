export default { shards: 3 };
