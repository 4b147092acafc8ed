'use client';

import type { ReactNode } from 'react';
import { Select } from './field';
import { useUrlState } from './use-url-state';

interface Props {
  /** Its name in the URL. */
  name: string;
  label: string;
  /** What no filter is called. */
  all: string;
  options: readonly string[];
}

/** The filter's value in the URL, unless that is none of its options. */
export function useFilter<Option extends string>(name: string, options: readonly Option[]): Option | undefined {
  const value = useUrlState().get(name);
  return options.find((option) => option === value);
}

export function FilterSelect({ name, label, all, options }: Props): ReactNode {
  const url = useUrlState();
  return (
    <Select
      aria-label={label}
      value={useFilter(name, options) ?? ''}
      onChange={({ target }) => url.set({ [name]: target.value })}
    >
      <option value="">{all}</option>
      {options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </Select>
  );
}
