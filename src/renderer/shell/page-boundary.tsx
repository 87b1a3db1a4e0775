import { CircleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { failureOf } from '../state/client';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/feedback';

/** Keeps a page's fault from taking the console with it. */
export class PageBoundary extends Component<{ children: ReactNode }, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(thrown: unknown): { message: string } {
    return { message: failureOf(thrown).message };
  }

  override render(): ReactNode {
    if (this.state.message === undefined) return this.props.children;
    const reload = <Button onClick={() => location.reload()}>Reload the console</Button>;
    return (
      <EmptyState icon={CircleAlert} tone="danger" title="This page could not be shown" actions={reload}>
        {this.state.message}
        <br />
        The runtime and its bundles are not affected.
      </EmptyState>
    );
  }
}
