import type { Member } from '@/lib/contracts/members';
import type { Prisma, Member as StoredMember } from '@/lib/generated/prisma/client';

export const WITH_DIRECTORY = { scimUser: { select: { memberId: true } } } satisfies Prisma.MemberInclude;

export type MemberRow = Omit<StoredMember, 'tenantId'> & { scimUser: unknown };

export function presentMember(member: MemberRow): Member {
  return {
    id: member.id,
    // A tenant learns nothing of its members' accounts.
    accountId: null,
    email: member.email,
    fullName: member.fullName,
    role: member.role,
    isOwner: member.isOwner,
    authProvider: 'Local',
    avatarUrl: null,
    emailVerified: member.emailVerified,
    status: member.status === 'Active' ? 'Active' : 'Disabled',
    ssoExempt: member.ssoExempt,
    hasAccount: member.accountId !== null,
    managedByDirectory: member.scimUser !== null,
    joinedAt: member.joinedAt.toISOString(),
    lastLoginAt: member.lastLoginAt?.toISOString() ?? null,
  };
}
