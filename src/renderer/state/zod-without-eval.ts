import { config } from 'zod';

// Before any schema is made: zod would try `eval`, which the content security policy reports as a violation.
config({ jitless: true });
