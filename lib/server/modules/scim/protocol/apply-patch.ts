import { ScimError } from '@/lib/server/platform/scim-error';
import { matches } from './match-filter';
import type { Filter } from './parse-filter';
import type { PatchOperation } from './parse-patch';
import { assertSmall, fold, readList, readResource, readValue } from './read-values';
import type { Attribute, ResourceType, Values } from './schema';

/** The resource after every operation. It works on a copy, so a refusal leaves nothing half done. */
export function applyPatch(type: ResourceType, before: Values, operations: PatchOperation[]): Values {
  const resource = structuredClone(before);
  for (const operation of operations) {
    const { op, parents, attribute, value } = operation;
    const holder = parents.reduce((outer, { name }) => (outer[name] ??= {}) as Values, resource);
    holder[attribute.name] = attribute.multiValued
      ? patchList((holder[attribute.name] ?? []) as Values[], operation)
      : readValue(attribute, op === 'remove' ? null : value);
    assertSmall(resource);
  }
  return readResource(type, resource);
}

function patchList(list: Values[], operation: PatchOperation): Values[] {
  const { attribute, filter } = operation;
  const next = filter ? patchChosen(list, filter, operation) : patchWhole(list, operation);
  // Making one value primary takes that from the others.
  const promoted = next.findLast((each) => each.primary && !list.includes(each));
  const demote = (each: Values): Values => (each.primary && each !== promoted ? { ...each, primary: false } : each);
  return readList(attribute, promoted ? next.map(demote) : next);
}

function patchWhole(list: Values[], { op, attribute, value }: PatchOperation): Values[] {
  const given = readList(attribute, value);
  if (op === 'replace') return given;
  if (op === 'add') {
    const keyOf = (each: Values): string => JSON.stringify(attribute.subAttributes?.map(({ name }) => each[name]));
    const held = new Set(list.map(keyOf));
    return [...list, ...given.filter((each) => !held.has(keyOf(each)))];
  }
  if (value === undefined || value === null) return [];
  // Entra ID names what to remove in the value, not in the path.
  const patterns = given.map((each) => Object.entries(foldItem(attribute, each)));
  return list.filter((each) => {
    const held = foldItem(attribute, each);
    return !patterns.some((pattern) => pattern.every(([name, wanted]) => held[name] === wanted));
  });
}

function patchChosen(list: Values[], filter: Filter, { op, attribute, part, value }: PatchOperation): Values[] {
  const chosen = new Set(list.filter((each) => matches(filter, foldItem(attribute, each))));
  if (op === 'remove' && !part) return list.filter((each) => !chosen.has(each));
  const change = part
    ? { [part.name]: readValue(part, op === 'remove' ? null : value) }
    : (readList(attribute, value)[0] ?? {});

  if (chosen.size > 0) {
    const changed = (each: Values): Values => (op === 'replace' && !part ? { ...change } : { ...each, ...change });
    return list.map((each) => (chosen.has(each) ? changed(each) : each));
  }
  if (Object.values(change).every((each) => each === undefined)) return list;
  // Entra ID sets emails[type eq "work"].value whether or not there is a work email yet.
  return [...list, { ...describedBy(filter, attribute), ...change }];
}

function describedBy(filter: Filter, list: Attribute): Values {
  if (filter.op === 'eq') return { [filter.path.attribute.name]: filter.value };
  if (filter.op !== 'and') throw new ScimError('noTarget', `No value of ${list.name} matches the path.`);
  return Object.fromEntries(filter.filters.flatMap((each) => Object.entries(describedBy(each, list))));
}

function foldItem({ subAttributes = [] }: Attribute, item: Values): Values {
  return fold(subAttributes, item);
}
