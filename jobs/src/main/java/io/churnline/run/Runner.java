package io.churnline.run;

import io.churnline.job.JobContext;
import io.churnline.job.NotReady;
import io.churnline.lake.ConcurrentChange;
import io.churnline.support.Pause;
import java.util.List;

/** Runs jobs in order, and plans again when another process has got in between. */
public final class Runner {
  private static final int MOST_RESTARTS = 30;

  private Runner() {}

  /** Returns whether any job had work to do. */
  public static boolean run(JobContext context, List<Stage> stages) {
    boolean worked = false;
    int restarts = 0;
    int next = 0;
    int furthest = 0;
    while (next < stages.size()) {
      try {
        // What has been forced once is not forced again on the way back.
        worked |= stages.get(next).execute(next < furthest ? context.unforced() : context).worked();
        furthest = Math.max(furthest, ++next);
      } catch (ConcurrentChange e) {
        if (++restarts > MOST_RESTARTS) {
          throw e;
        }
        context
            .console()
            .say(stages.get(next).command() + ": " + e.getMessage() + " Planning again.");
        Pause.beforeAttempt(restarts);
      } catch (NotReady e) {
        // Another process has brought in newer data since this one passed that stage.
        next = stages.indexOf(Stage.ofCommand(e.job()));
        if (next < 0 || ++restarts > MOST_RESTARTS) {
          throw e;
        }
      }
    }
    return worked;
  }
}
