import type { ConditionalPermissionInfo } from '../../../api';
import { readPolicy } from './policy-files';

const services = (actions: string, names: string): string =>
  names.replace(/\S+/g, (name) => `(org.osgi.framework.ServicePermission "${name}" "${actions}")`);

const DEFAULT_POLICY = `
  deny { ${services(
    'get,register',
    `org.osgi.service.condpermadmin.* org.osgi.service.permissionadmin.* org.osgi.service.useradmin.*
     org.osgi.service.wireadmin.WireAdmin org.osgi.service.wireadmin.WireAdminListener
     org.osgi.service.monitor.MonitorAdmin org.osgi.service.deploymentadmin.* org.osgi.service.remoteserviceadmin.*
     org.eclipse.equinox.region.*`,
  )}
    (org.osgi.service.event.TopicPermission "org/osgi/service/useradmin/*" "subscribe")
    (org.osgi.service.event.TopicPermission "org/osgi/service/wireadmin/*" "subscribe")
    (org.osgi.service.event.TopicPermission "org/osgi/service/monitor/*" "subscribe")
    (org.osgi.service.event.TopicPermission "org/osgi/service/remoteserviceadmin/*" "subscribe")
  } "Administrative services need a grant"

  deny { ${services(
    'get,register',
    `org.osgi.framework.hooks.* org.osgi.service.url.* org.osgi.service.cm.ConfigurationPlugin
     mortise.hooks.* mortise.security.*`,
  )} } "Hooks, URL handlers and conditions need a grant"

  deny {
    ${services(
      'register',
      `org.osgi.service.event.EventAdmin org.osgi.service.cm.ConfigurationAdmin org.osgi.service.log.*
       org.osgi.service.monitor.MonitorListener mortise.*`,
    )}
    (org.osgi.service.event.TopicPermission "org/osgi/*" "publish")
    (org.osgi.service.event.TopicPermission "mortise/*" "publish")
  } "No bundle poses as the framework"

  allow {
    (org.osgi.framework.PackagePermission "*" "exportonly,import")
    (org.osgi.framework.BundlePermission "*" "provide,require,host,fragment")
    (org.osgi.framework.CapabilityPermission "*" "require,provide")
  } "Bundles may wire"

  allow {
    (org.osgi.framework.ServicePermission "*" "get,register")
    (org.osgi.service.event.TopicPermission "*" "publish,subscribe")
    (org.osgi.service.wireadmin.WirePermission "*" "produce,consume")
    (org.osgi.service.monitor.MonitorPermission "*/*" "publish")
  } "Bundles may use ordinary services"

  allow {
    (org.osgi.framework.AdminPermission "*" "listener,metadata")
    (org.osgi.framework.AdaptPermission "*" "adapt")
  } "Bundles may read each other's metadata"`;

/** What a runtime of the console or the CLI starts with. */
export const defaultRows = (): ConditionalPermissionInfo[] => readPolicy(DEFAULT_POLICY).rows;
