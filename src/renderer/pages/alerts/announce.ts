import type { Alert } from '../../../contract/monitoring/alerts';
import { conditionText } from '../../../contract/monitoring/terms';
import { href } from '../../state/address';
import { client } from '../../state/client';
import { navigate } from '../../state/route';
import { toast } from '../../ui/toast';
import { toneOf } from './store';

/** More than this at once are told as one. */
const MAX_SINGLY = 3;

export const notificationPermission = (): NotificationPermission =>
  typeof Notification === 'undefined' ? 'denied' : Notification.permission;

function announce(title: string, body: string, tone: 'danger' | 'warning'): void {
  toast({ title, tone, link: { label: body, href: href('alerts') } });
  if (notificationPermission() !== 'granted') return;
  // With the tag, a repeated alert takes the place of the last one instead of piling up.
  const notification = new Notification(title, {
    body,
    tag: `${title} ${body}`,
    renotify: true,
  } as NotificationOptions);
  notification.addEventListener('click', () => {
    focus();
    navigate(href('alerts'));
  });
}

function announceAll(raised: Alert[]): void {
  const rules = raised.map(({ threshold }) => threshold);
  if (rules.length <= MAX_SINGLY)
    return rules.forEach((rule) => announce(rule.name, `${rule.variable}: ${conditionText(rule)}`, toneOf(rule)));
  const names = rules.slice(0, MAX_SINGLY).map(({ name }) => name);
  announce(
    `${rules.length} alerts`,
    `${names.join(', ')} and more`,
    rules.map(toneOf).includes('danger') ? 'danger' : 'warning',
  );
}

export function startAnnouncing(): void {
  client.on('alerts.raised', announceAll);
}
