import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { edgeOf, withEdge } from '../../../contract/region-drafts';
import { policyOf, type Rule, rulesOf } from '../../../contract/region-rules';
import { useServices } from '../../state/services';
import { Button } from '../../ui/button';
import { Dialog, showDialog } from '../../ui/dialog';
import { Notice } from '../../ui/feedback';
import { Select } from '../../ui/inputs';
import styles from './regions.module.css';
import { problemOf, RuleRow } from './rule-row';
import { edit, useView, type View } from './store';

const BLANK: Rule = { kind: 'package', text: '' };

interface Ends {
  from: string;
  to: string;
}

/** The region that it is most likely to be connected to next. */
function otherThan(view: View, from: string): string {
  const others = view.regions.filter((name) => name !== from);
  return others.find((to) => !edgeOf(view, from, to)) ?? others[0] ?? from;
}

function useSuggestions(view: View, region: string): Partial<Record<Rule['kind'], string[]>> {
  const services = useServices(({ rows }) => rows);
  const bundles = view.bundlesIn(region);
  const ids = new Set(bundles.map(({ id }) => id));
  return {
    bundle: bundles.flatMap(({ symbolicName }) => symbolicName ?? []),
    service: services.filter(({ bundleId }) => ids.has(bundleId)).flatMap(({ names }) => names),
  };
}

function EdgeDialog({ given, onClose }: { given: Partial<Ends>; onClose: () => void }): ReactNode {
  const view = useView();
  const rulesAt = ({ from, to }: Ends): Rule[] => {
    const edge = edgeOf(view, from, to);
    return edge ? rulesOf(edge.policy) : [BLANK];
  };
  const [ends, setEnds] = useState((): Ends => {
    const from = given.from ?? view.regions.at(-1) ?? '';
    return { from, to: given.to ?? otherThan(view, from) };
  });
  const [rules, setRules] = useState(() => rulesAt(ends));
  const [strict, setStrict] = useState(false);
  const [added, setAdded] = useState<number>();
  const suggestions = useSuggestions(view, ends.to);
  const { from, to } = ends;
  const exists = edgeOf(view, from, to) !== undefined;

  function choose(next: Ends): void {
    // What was typed for a new edge follows to another new one.
    if (exists || edgeOf(view, next.from, next.to)) setRules(rulesAt(next));
    setEnds(next);
  }
  function finish(kept: readonly Rule[] | undefined): void {
    const trimmed = kept?.map((rule) => ({ ...rule, text: rule.text.trim(), namespace: rule.namespace?.trim() }));
    edit((draft) => withEdge(draft, from, to, trimmed && policyOf(trimmed)));
    onClose();
  }
  const options = view.regions.map((value) => ({ value, label: view.titleOf(value) }));
  const footer = (
    <>
      {exists && <Button onClick={() => finish(undefined)}>Disconnect</Button>}
      <span className="spacer" />
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" variant="primary">
        Add to the draft
      </Button>
    </>
  );
  return (
    <Dialog
      title={exists ? 'Edit the edge' : 'Connect regions'}
      description="An edge works one way, and lets through whatever matches one of its rules."
      footer={footer}
      onClose={onClose}
      onSubmit={() => (rules.some(problemOf) ? setStrict(true) : finish(rules))}
    >
      <div className={styles.ends}>
        Let
        <Select
          label="Region that sees"
          value={from}
          options={options}
          onChange={(name) => choose({ from: name, to: name === to ? from : to })}
        />
        see in
        <Select
          data-autofocus
          label="Region that is seen"
          value={to}
          options={options.filter(({ value }) => value !== from)}
          onChange={(name) => choose({ from, to: name })}
        />
      </div>
      {rules.map((rule, index) => (
        <RuleRow
          key={index}
          number={index + 1}
          rule={rule}
          suggestions={suggestions[rule.kind] ?? []}
          strict={strict}
          focused={index === added}
          onChange={(changed) => setRules(rules.map((each, at) => (at === index ? changed : each)))}
          onRemove={() => setRules(rules.filter((_, at) => at !== index))}
        />
      ))}
      {rules.length === 0 && <Notice>With no rule, the edge lets nothing through.</Notice>}
      <div>
        <Button
          icon={Plus}
          onClick={() => {
            setAdded(rules.length);
            setRules([...rules, BLANK]);
          }}
        >
          Add a rule
        </Button>
      </div>
    </Dialog>
  );
}

export function editEdge(from?: string, to?: string): void {
  showDialog((close) => <EdgeDialog given={{ from, to }} onClose={close} />);
}
