package io.churnline.lake;

import io.churnline.lake.table.FirstReleaseLogRepair;

/**
 * What is done once to a lake that an earlier release wrote. Each leaves a file in {@code
 * migrations/} when it has finished, which a backup copies with the logs that it speaks of.
 */
public final class Migrations {
  private static final String FIRST_RELEASE_LOGS = "first-release-logs";

  private Migrations() {}

  /** Safe beside running jobs, and to repeat after a crash. */
  public static void run(Lake lake) {
    Folder done = new Folder(lake, "migrations");
    if (done.read(FIRST_RELEASE_LOGS).isEmpty()) {
      new Folder(lake, "clean")
          .names()
          .forEach(source -> FirstReleaseLogRepair.run(lake.clean(source)));
      done.create(FIRST_RELEASE_LOGS, "done\n");
    }
  }
}
