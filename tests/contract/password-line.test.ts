import { expect, test } from 'vitest';
import { splitWords } from '../../src/main/runtime/shell/words';
import { passwordLine } from '../../src/contract/shell-words';

test.each(['ann', '"ann lee"', "'ann lee'", 'ann\\ lee', 'plant\\ann', "o\\'neil", 'ann  '])(
  'asks for the password of %s, whom it names as the shell does',
  (user) => {
    const line = ` user  passwd ${user}`;
    expect(passwordLine(line)).toEqual({ user: splitWords(line)[2] });
  },
);

test('asks for the own password too, and leaves other lines to the shell', () => {
  expect(passwordLine('passwd ')).toEqual({});
  for (const line of ['user passwd', 'user passwd --help', 'user passwd ann secret', 'user passwd "ann', 'passwd a b'])
    expect(passwordLine(line)).toBeUndefined();
});
