import { accessErrors } from './access';
import { agentErrors } from './agents';
import { factorErrors } from './factors';
import { oauthErrors } from './oauth';
import { requestErrors } from './requests';
import { ssoErrors } from './sso';
import { teamErrors } from './teams';
import { workspaceErrors } from './workspace';

/** Programs depend on these codes: add freely, never rename. */
export const ERRORS = {
  ...requestErrors,
  ...accessErrors,
  ...teamErrors,
  ...factorErrors,
  ...ssoErrors,
  ...agentErrors,
  ...oauthErrors,
  ...workspaceErrors,
};

export type ErrorCode = keyof typeof ERRORS;
export type FieldErrors = Record<string, string[]>;

export interface ErrorBody {
  error: string;
  message: string;
  statusCode: number;
  timestamp: string;
  code: ErrorCode;
  requestId: string;
  details?: FieldErrors;
  /** With `sso_required`: where to sign in. */
  tenantSlug?: string;
}
