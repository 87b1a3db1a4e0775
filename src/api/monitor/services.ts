import { serviceKey } from '../service';
import type { StatusVariable } from './status-variable';

/**
 * Publishes status variables under its `service.pid` (Compendium 119.2). Values and resets may be promised, and have
 * five seconds to settle. What describes a variable is answered at once.
 */
export interface Monitorable {
  getStatusVariableNames(): readonly string[];
  getStatusVariable(id: string): StatusVariable | Promise<StatusVariable>;
  /** Whether it tells the MonitorListener of each change. Without this method, no. */
  notifiesOnChange?(id: string): boolean;
  /** Whether the variable could be reset. Without this method, no. */
  resetStatusVariable?(id: string): boolean | Promise<boolean>;
  getDescription?(id: string): string | undefined;
  /** Beyond OSGi: what the console writes after the value, such as `°C`. */
  getUnit?(id: string): string | undefined;
}
export const Monitorable = serviceKey<Monitorable>('org.osgi.service.monitor.Monitorable');

/** Monitor Admin registers it, and Monitorables call it. */
export interface MonitorListener {
  updated(monitorableId: string, statusVariable: StatusVariable): void;
}
export const MonitorListener = serviceKey<MonitorListener>('org.osgi.service.monitor.MonitorListener');

/** Disposing stops it. So does stopping the bundle that started it. */
export interface MonitoringJob extends Disposable {
  stop(): void;
  getInitiator(): string;
  /** As paths. */
  getStatusVariableNames(): string[];
  /** Seconds between samples, or 0 for a job that follows changes. */
  getSchedule(): number;
  /** How many samples a scheduled job takes (0 is endless), or how many changes make one report. */
  getReportCount(): number;
  isLocal(): boolean;
  isRunning(): boolean;
}

/** A path is `pid/name`. Lists are sorted, and leave out what the caller may not see. */
export interface MonitorAdmin {
  getMonitorableNames(): string[];
  getStatusVariableNames(monitorableId: string): string[];
  getStatusVariable(path: string): Promise<StatusVariable>;
  /** Leaves out those that fail. */
  getStatusVariables(monitorableId: string): Promise<StatusVariable[]>;
  getDescription(path: string): string | undefined;
  resetStatusVariable(path: string): Promise<boolean>;
  /** Each part of the path may end in `*`, which stands for the variables that exist now. Jobs are not affected. */
  switchEvents(path: string, on: boolean): void;
  /** Samples every `schedule` seconds, `count` times, or endlessly with 0. */
  startScheduledJob(initiator: string, paths: readonly string[], schedule: number, count: number): MonitoringJob;
  /** Reports every `count`th change of each variable. */
  startJob(initiator: string, paths: readonly string[], count: number): MonitoringJob;
  getRunningJobs(): MonitoringJob[];
}
export const MonitorAdmin = serviceKey<MonitorAdmin>('org.osgi.service.monitor.MonitorAdmin');

/** The topic and the properties of monitor events (Compendium 119.5). */
export const MonitorEvent = Object.freeze({
  TOPIC: 'org/osgi/service/monitor/MonitorEvent',
  MONITORABLE_PID: 'mon.monitorable.pid',
  STATUSVARIABLE_NAME: 'mon.statusvariable.name',
  STATUSVARIABLE_VALUE: 'mon.statusvariable.value',
  LISTENER_ID: 'mon.listener.id',
} as const);
