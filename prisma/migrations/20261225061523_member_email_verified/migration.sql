-- AlterTable
ALTER TABLE "members" ADD COLUMN     "email_verified" BOOLEAN NOT NULL DEFAULT true;

UPDATE members SET email_verified = false WHERE account_id IN (SELECT id FROM accounts WHERE email_verified_at IS NULL);

CREATE OR REPLACE VIEW searchable_members AS
  SELECT id, account_id, email, full_name, role, is_owner, status, sso_exempt, joined_at, last_login_at, full_name || ' ' || email AS words,
    email_verified
  FROM members WHERE tenant_id = current_tenant_id();
