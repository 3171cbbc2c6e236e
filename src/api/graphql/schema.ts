import type { GraphQLSchema } from 'graphql';
import { builder } from './builder.js';
// Each of these adds its types and operations to the builder.
import './access/index.js';
import './warehouse/index.js';
import './events/index.js';
import './work/index.js';

export const schema: GraphQLSchema = builder.toSchema();
