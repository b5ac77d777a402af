// Unless told otherwise as it loads, graphql makes development checks on every type test of every request.
process.env.NODE_ENV ??= 'production';
