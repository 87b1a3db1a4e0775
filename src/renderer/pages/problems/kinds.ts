import type { RootCause } from '../../../contract/diagnosis';

export const KIND_LABELS: Record<RootCause['kind'], string> = {
  absent: 'Absent',
  'wrong-version': 'Wrong version',
  'mandatory-attribute': 'Mandatory attribute',
  'attribute-mismatch': 'Attribute mismatch',
  typo: 'Likely typo',
  environment: 'Environment',
  hidden: 'Hidden',
  denied: 'Denied by policy',
  singleton: 'Singleton collision',
  uses: 'Uses conflict',
  'gave-up': 'Search ended',
};
