import java.io.File;
import java.io.FileOutputStream;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** HDFS and YARN in one process. Writes the client's configuration, and runs until its input closes. */
public class MiniCluster {
  public static void main(String[] args) throws Exception {
    System.setProperty("test.build.data", new File("data").getAbsolutePath());
    org.apache.log4j.BasicConfigurator.configure();
    org.apache.log4j.Logger.getRootLogger().setLevel(org.apache.log4j.Level.WARN);

    MiniDFSCluster dfs = new MiniDFSCluster.Builder(new Configuration()).build();
    YarnConfiguration conf = new YarnConfiguration();
    conf.set("fs.defaultFS", dfs.getURI().toString());
    conf.set("yarn.resourcemanager.bind-host", "127.0.0.1");
    conf.set("yarn.nodemanager.bind-host", "127.0.0.1");
    conf.set("yarn.scheduler.capacity.root.queues", "default,features");
    conf.set("yarn.scheduler.capacity.root.default.capacity", "50");
    conf.set("yarn.scheduler.capacity.root.features.capacity", "50");
    conf.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1.0");
    conf.set("yarn.minicluster.yarn.nodemanager.resource.memory-mb", "16384");
    conf.set("yarn.nodemanager.disk-health-checker.enable", "false");
    // A node still checks its disk once, and would refuse one that is nine tenths full.
    conf.set("yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage", "100");
    conf.set("yarn.nodemanager.vmem-check-enabled", "false");
    // As on a real node, a container that outgrows its memory is killed.
    conf.set("yarn.minicluster.control-resource-monitoring", "true");
    conf.set("yarn.nodemanager.resource.memory.enforced", "false");
    conf.set("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "200");
    MiniYARNCluster yarn = new MiniYARNCluster("featureloom", 1, 1, 1);
    yarn.init(conf);
    yarn.start();
    yarn.waitForNodeManagersToConnect(60_000);

    Configuration live = yarn.getConfig();
    write(live, new File(args[0], "core-site.xml"), List.of("fs.defaultFS"));
    write(
        live,
        new File(args[0], "yarn-site.xml"),
        List.of(
            "yarn.resourcemanager.address",
            "yarn.resourcemanager.scheduler.address",
            "yarn.resourcemanager.webapp.address"));
    System.out.println("ready");
    while (System.in.read() != -1) {}
    yarn.stop();
    Runtime.getRuntime().halt(0);
  }

  static void write(Configuration from, File file, List<String> keys) throws Exception {
    Configuration chosen = new Configuration(false);
    for (String key : keys) chosen.set(key, from.get(key));
    try (FileOutputStream out = new FileOutputStream(file)) {
      chosen.writeXml(out);
    }
  }
}
