import { Fragment, type ReactNode } from 'react';

/** A long name that wraps after its dots and slashes, rather than within a word. */
export function Dotted({ children }: { children: ReactNode }): ReactNode {
  if (typeof children !== 'string' || children.length > 500 || children.includes(' ')) return children;
  return children.split(/(?<=[./])(?=[a-z])/i).map((part, index) => (
    <Fragment key={index}>
      {index > 0 && <wbr />}
      {part}
    </Fragment>
  ));
}
