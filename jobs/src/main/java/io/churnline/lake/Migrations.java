package io.churnline.lake;

import io.churnline.lake.table.FirstReleaseLogRepair;

/** What the upgrade of a lake that an earlier release wrote does once. */
public final class Migrations {
  private Migrations() {}

  /** Safe beside running jobs, and to repeat after a crash. */
  public static void run(Lake lake) {
    for (String source : new Folder(lake, "clean").names()) {
      FirstReleaseLogRepair.run(lake.clean(source));
    }
  }
}
