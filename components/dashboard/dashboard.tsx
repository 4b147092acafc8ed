'use client';

import type { ReactNode } from 'react';
import { Page } from '@/components/ui/page';
import { LatestIssues } from '@/components/workspace/latest-issues';
import { useCan, useTenant, useUser } from '@/stores/useAuthStore';
import { Glance } from './glance';
import { RecentActivity } from './recent-activity';
import { SetupChecklist } from './setup-checklist';

/** Each part reads for itself, so all their requests leave together. */
export function Dashboard(): ReactNode {
  const user = useUser();
  const tenant = useTenant();
  const can = useCan();
  return (
    <Page title={`Welcome, ${user.fullName}`} description={`You are in ${tenant.name}.`}>
      <Glance />
      <div className="grid items-start gap-6 xl:grid-cols-2">
        {can('tenant:manage') ? (
          <SetupChecklist />
        ) : (
          <LatestIssues
            title="Assigned to you"
            assigneeId={user.id}
            whenEmpty="Issues that are given to you show here."
          />
        )}
        {can('audit:read') ? (
          <RecentActivity />
        ) : (
          <LatestIssues title="Latest issues" whenEmpty="They show here once someone adds one to a project." />
        )}
      </div>
    </Page>
  );
}
