import type { ErrorKind } from './kind';

export const agentErrors = {
  token_not_rotatable: [409, 'Cannot be rotated', 'This token is expired or revoked. Create a new one.'],
  unknown_permission: [422, 'Unknown permission', 'There is no such resource or operation.'],
} as const satisfies Record<string, ErrorKind>;
