import type { Attribute, ResourceType } from './schema';

/** An attribute, and the complex attributes that it lies within, outermost first. */
export interface Path {
  parents: Attribute[];
  attribute: Attribute;
}

/** Names match in any letter case (RFC 7643, section 2.1). */
export function findAttribute(among: Attribute[] | undefined, name: string): Attribute | undefined {
  const wanted = name.toLowerCase();
  return among?.find((attribute) => attribute.name.toLowerCase() === wanted);
}

/** Reads `name.givenName`, with or without its schema's URN before it (RFC 7644, section 3.10). */
export function findPath({ schema, extension, attributes }: ResourceType, text: string): Path | undefined {
  const whole = findAttribute(attributes, text);
  if (whole) return { parents: [], attribute: whole };

  const colon = text.lastIndexOf(':');
  const urn = text.slice(0, Math.max(colon, 0)).toLowerCase();
  const names = text.slice(colon + 1).split('.');
  const inCore = !urn || urn === schema.id.toLowerCase() ? descend(attributes, names) : undefined;
  // Entra ID leaves the URN off `manager`.
  const inExtension = extension && (!urn || urn === extension.id.toLowerCase());
  return inCore ?? (inExtension ? descend(attributes, [extension.id, ...names]) : undefined);
}

export function namesIn({ parents, attribute }: Path): string[] {
  return [...parents, attribute].map(({ name }) => name);
}

function descend(among: Attribute[] | undefined, [name = '', ...rest]: string[]): Path | undefined {
  const attribute = findAttribute(among, name);
  if (!attribute || rest.length === 0) return attribute && { parents: [], attribute };
  const inner = descend(attribute.subAttributes, rest);
  return inner && { ...inner, parents: [attribute, ...inner.parents] };
}
