-- So that turning single sign-on off can end the sessions that it opened.
GRANT SELECT (sso_tenant_id) ON sessions TO tenantry_app;
