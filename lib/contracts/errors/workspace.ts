import type { ErrorKind } from './kind';

export const workspaceErrors = {
  project_key_taken: [409, 'Key taken', 'Another project has this key. Choose a different one.'],
  change_not_pending: [409, 'Already decided', 'This change was already approved or rejected.'],
  change_expired: [409, 'Change expired', 'This change waited more than 24 hours. The agent can ask again.'],
  change_stale: [
    409,
    'Change out of date',
    'What this change is about was edited or deleted after the agent asked. Reject it, and the agent can ask again.',
  ],
  change_unauthorized: [
    409,
    'Agent no longer allowed',
    'The token that asked for this change, or its maker, may no longer make it. It can only be rejected.',
  ],
  too_many_changes: [422, 'Too many pending changes', 'Wait until some of the pending changes have been reviewed.'],
} as const satisfies Record<string, ErrorKind>;
