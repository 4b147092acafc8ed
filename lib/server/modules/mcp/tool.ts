import type { Tool } from '@modelcontextprotocol/server';
import * as z from 'zod';
import type { AgentPermission } from '@/lib/contracts/permissions';
import type { AgentScope } from '@/lib/server/access/scope';
import { dropNoise } from '../openapi/json-schema';

export interface AgentTool {
  definition: Tool;
  /** Without it the tool is not listed. */
  permission?: AgentPermission;
  call: (scope: AgentScope, input: Record<string, unknown>) => Promise<object>;
}

/** JSON Schema for a tool. A model reads it in every conversation, so what says nothing new is left out. */
export function objectSchema(schema: z.ZodType): Tool['inputSchema'] {
  const { $schema, ...json } = z.toJSONSchema(schema, {
    io: 'input',
    override: ({ jsonSchema }) => dropNoise(jsonSchema),
  });
  return { ...json, type: 'object' } as Tool['inputSchema'];
}
