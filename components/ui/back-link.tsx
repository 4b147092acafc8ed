import { ChevronLeft } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';

export function BackLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link
      href={href}
      prefetch={false}
      className="-mb-3 flex items-center gap-1 self-start rounded-md text-muted hover:text-ink"
    >
      <ChevronLeft /> {children}
    </Link>
  );
}
