import { expect, test } from 'vitest';
import { splitClauses } from '../../src/renderer/pages/bundles/clauses';
import { entryTree } from '../../src/renderer/pages/bundles/entry-tree';
import { sortRows } from '../../src/renderer/ui/table-model';

test('a list header is divided at commas outside quotes, and prose is not', () => {
  expect(splitClauses('Import-Package', 'a;version="[1,2)", b;x="\\",",c')).toEqual([
    'a;version="[1,2)",',
    'b;x="\\",",',
    'c',
  ]);
  expect(splitClauses('Bundle-Description', 'Small, fast')).toEqual(['Small, fast']);
});

test('entries form a tree, folders first, with unlisted folders and runs of folders joined', () => {
  expect(entryTree(['a.txt', 'org/acme/B.class', 'org/', 'org/acme/A.class', 'empty/'])).toEqual([
    { name: 'empty', path: 'empty/', children: [] },
    {
      name: 'org/acme',
      path: 'org/acme/',
      children: [
        { name: 'A.class', path: 'org/acme/A.class' },
        { name: 'B.class', path: 'org/acme/B.class' },
      ],
    },
    { name: 'a.txt', path: 'a.txt' },
  ]);
});

test('versions sort by their numbers', () => {
  const columns = [{ header: 'Version', cell: String, sortBy: String }];
  expect(sortRows(['1.10.0', '1.9.0.RC1', '1.9.0'], columns, { header: 'Version' })).toEqual([
    '1.9.0',
    '1.9.0.RC1',
    '1.10.0',
  ]);
});
