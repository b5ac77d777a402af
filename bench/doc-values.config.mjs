export default { docValues: true };
