import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.StringJoiner;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;
import org.osgi.framework.wiring.FrameworkWiring;

/** Times the framework on the class path, and prints one JSON object. Arguments: STORAGE VERB [FOLDER]. */
public final class Driver {
  private static final int SERVICES = 20_000;
  private static final int NAMES = 100;
  private static final int LOOKUPS = 10_000;
  private static final int ROUNDS = 5;

  private final Map<String, String> properties = new HashMap<>();
  private final StringJoiner figures = new StringJoiner(",", "{", "}");

  private interface Work {
    void run() throws Exception;
  }

  public static void main(String[] args) {
    try {
      Driver driver = new Driver();
      driver.properties.put("org.osgi.framework.storage", args[0]);
      switch (args[1]) {
        case "resolve" -> driver.resolve(new File(args[2]));
        case "keep" -> driver.keep(new File(args[2]));
        case "restart" -> driver.restart();
        case "registry" -> driver.registry();
        default -> throw new IllegalArgumentException("There is no verb " + args[1]);
      }
      driver.reportPeakMemory();
      System.out.println(driver.figures);
      // A peer's shutdown saves its state, which is no part of any work measured here.
      Runtime.getRuntime().halt(0);
    } catch (Throwable failure) {
      failure.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  private Framework launch() throws BundleException {
    Framework framework = ServiceLoader.load(FrameworkFactory.class).findFirst().orElseThrow().newFramework(properties);
    framework.start();
    return framework;
  }

  private Framework resolve(File folder) throws Exception {
    Path extra = folder.toPath().resolve("system-extra.txt");
    if (Files.exists(extra)) properties.put("org.osgi.framework.system.packages.extra", Files.readString(extra).strip());
    File[] jars = folder.listFiles((parent, name) -> name.endsWith(".jar"));
    Arrays.sort(jars);
    Framework framework = launch();
    List<Bundle> installed = new ArrayList<>();
    report("installMs", millisOf(() -> install(framework.getBundleContext(), jars, installed)));
    report("resolveMs", millisOf(() -> framework.adapt(FrameworkWiring.class).resolveBundles(null)));
    int resolved = 0;
    for (Bundle bundle : installed) if (bundle.getState() != Bundle.INSTALLED) resolved++;
    report("bundles", jars.length);
    report("resolved", resolved);
    return framework;
  }

  /** Leaves storage to restart from. */
  private void keep(File folder) throws Exception {
    Framework framework = resolve(folder);
    framework.stop();
    framework.waitForStop(0);
  }

  private void restart() throws BundleException {
    Bundle[] bundles = launch().getBundleContext().getBundles();
    int resolved = 0;
    for (Bundle bundle : bundles) if (bundle.getState() != Bundle.INSTALLED) resolved++;
    report("installed", bundles.length - 1);
    report("resolved", resolved - 1);
  }

  private static void install(BundleContext context, File[] jars, List<Bundle> installed) throws IOException {
    for (File jar : jars) {
      try {
        installed.add(context.installBundle(jar.getName(), new FileInputStream(jar)));
      } catch (BundleException | IllegalArgumentException rejected) {
        // It counts as a bundle that did not resolve.
      }
    }
  }

  private void registry() throws Exception {
    BundleContext context = launch().getBundleContext();
    String[] names = new String[NAMES];
    Arrays.setAll(names, index -> "com.acme.Kind" + index);
    report("registerMs", millisOf(() -> {
      for (int serial = 0; serial < SERVICES; serial++) {
        Hashtable<String, Object> own = new Hashtable<>();
        own.put("serial", "s" + serial);
        context.registerService(names[serial % NAMES], new Unused(), own);
      }
    }));
    double best = Double.MAX_VALUE;
    for (int round = 0; round < ROUNDS; round++) best = Math.min(best, millisOf(() -> lookUp(context, names)));
    report("lookupMs", best);
  }

  /** Each lookup is for another service, spread over the whole registry. */
  private static void lookUp(BundleContext context, String[] names) throws Exception {
    for (int lookup = 0; lookup < LOOKUPS; lookup++) {
      int serial = lookup * 3571 % SERVICES;
      ServiceReference<?>[] found = context.getAllServiceReferences(names[serial % NAMES], "(serial=s" + serial + ")");
      if (found == null || found.length != 1) throw new IllegalStateException("Service " + serial + " was not found once");
    }
  }

  /** A factory may be registered under names that are no classes. */
  private static final class Unused implements ServiceFactory<Object> {
    @Override
    public Object getService(Bundle user, ServiceRegistration<Object> registration) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void ungetService(Bundle user, ServiceRegistration<Object> registration, Object service) {}
  }

  private void reportPeakMemory() throws IOException {
    Path status = Path.of("/proc/self/status");
    if (!Files.exists(status)) return;
    for (String line : Files.readAllLines(status)) {
      if (line.startsWith("VmHWM:")) report("peakMb", Long.parseLong(line.replaceAll("\\D", "")) / 1024.0);
    }
  }

  private static double millisOf(Work work) throws Exception {
    long before = System.nanoTime();
    work.run();
    return (System.nanoTime() - before) / 1e6;
  }

  private void report(String name, double value) {
    figures.add("\"" + name + "\":" + value);
  }
}
