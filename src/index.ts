export { type ErrorCode, FacetgateError } from './model/errors.ts';
